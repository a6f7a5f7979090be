import { arrayIndex, arrayPart, type KeyName } from "@elektra/core";

/** Gives keys their new names as the elements of some arrays move. It must be asked about them in order. */
export class Renumbering {
  readonly #step: number;
  /** The moving arrays that enclose the latest key, outermost first. */
  readonly #arrays: { readonly from: KeyName; readonly to: KeyName }[] = [];

  constructor(step: 1 | -1) {
    this.#step = step;
  }

  /** Moves the elements of the array that was `from` and is now `to`. */
  move(from: KeyName, to: KeyName): void {
    this.#arrays.push({ from, to });
  }

  nameOf(name: KeyName): KeyName {
    let array = this.#arrays.at(-1);
    for (; array && !name.isBelow(array.from); array = this.#arrays.at(-1)) this.#arrays.pop();
    if (!array) return name;
    const [first = "", ...rest] = name.parts.slice(array.from.parts.length);
    const index = arrayIndex(first);
    const element = array.to.child(index === undefined ? first : arrayPart(index + this.#step));
    return rest.reduce((above, part) => above.child(part), element);
  }
}
