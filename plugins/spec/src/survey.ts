import { arrayIndex, arrayPart, type Key, KeyName } from "@elektra/core";
import { descend, literalChildren, type RuleNode } from "./rules.js";

/** One name that the specification reaches, in all namespaces. */
export interface Place {
  /** Cascading. */
  readonly name: KeyName;
  /** With the most specific last. None for a child that its parent's rules do not foresee. */
  readonly rules: readonly RuleNode[];
  readonly parent: Place | undefined;
  children?: Map<string, Place>;
  /** The first key at or below it. Undefined if only the specification has it. */
  readonly witness: Key | undefined;
  /** One for each namespace in which it is an array, in the order of a lookup. */
  arrays?: ArrayLayer[];
}

interface ArrayLayer {
  /** By its metadata or its last element, whichever is more. */
  size: number;
  /** By its last element. */
  filled: number;
  readonly key: Key;
  readonly isDeclared: boolean;
}

/** A size in metadata is a few bytes, and must not be able to ask for any number of defaults. */
const MOST_IMPLIED_ELEMENTS = 10_000;

/** The value of the most specific rule that has this metadata, and that rule's key. */
export function ruling({ rules }: Place, name: string): { value: string; spec: Key } | undefined {
  const spec = rules.findLast(({ key }) => key?.getMeta(name) !== undefined)?.key;
  return spec && { value: spec.getMeta(name) as string, spec };
}

/** The size that a last index such as `#2` stands for. The empty text is the empty array. */
export function sizeOf(lastIndex: string | undefined): number | undefined {
  const index = lastIndex === "" ? -1 : arrayIndex(lastIndex ?? "");
  return index === undefined ? undefined : index + 1;
}

/** Finds the places of the keys that exist, and of those that the specification foresees. */
export class Survey {
  /** Parents come before their children. */
  readonly places: Place[];
  readonly #root: Place;

  constructor(rules: RuleNode) {
    this.#root = { name: KeyName.of("cascading"), rules: [rules], parent: undefined, witness: undefined };
    this.places = [this.#root];
  }

  /** Returns the rules of the key. */
  add(key: Key): readonly RuleNode[] {
    let place = this.#root;
    for (const part of key.name.parts) {
      if (place.rules.length === 0) return [];
      noteElement(place, part, key);
      place = this.#child(place, part, key);
    }
    const size = sizeOf(key.getMeta("array"));
    if (size !== undefined) noteSize(place, size, key, true);
    return place.rules;
  }

  /** Adds the places without a key about which a rule has something to say. `_` stands for the children that exist. */
  complete(): readonly Place[] {
    for (const place of this.places) {
      for (const rule of place.rules.filter(({ demands }) => demands)) {
        for (const { demands, name } of literalChildren(rule)) if (demands) this.#child(place, name.baseName);
        if (!rule.children.get("#")?.demands) continue;
        const size = Math.min(effectiveSize(place), MOST_IMPLIED_ELEMENTS);
        for (let index = 0; index < size; index++) this.#child(place, arrayPart(index));
      }
    }
    return this.places;
  }

  #child(parent: Place, part: string, witness?: Key): Place {
    let place = parent.children?.get(part);
    if (place) return place;
    place = { name: parent.name.child(part), rules: descend(parent.rules, part), parent, witness };
    (parent.children ??= new Map()).set(part, place);
    this.places.push(place);
    return place;
  }
}

export function isDescribed({ name }: Key): boolean {
  return name.namespace !== "spec" && name.namespace !== "default";
}

function noteElement(place: Place, part: string, key: Key): void {
  const index = arrayIndex(part);
  if (index !== undefined) noteSize(place, index + 1, key, false);
}

function noteSize(place: Place, size: number, key: Key, isDeclared: boolean): void {
  const known = (place.arrays ??= []).at(-1);
  if (known?.key.name.namespace !== key.name.namespace)
    place.arrays.push({ size, filled: isDeclared ? 0 : size, key, isDeclared });
  else Object.assign(known, { size: Math.max(known.size, size), filled: size });
}

/** The size of an array as one of its layers shows it. Without `array` metadata, that only overrides some elements. */
export function sizeFrom(layers: readonly ArrayLayer[], measure: "size" | "filled" = "size"): number {
  const end = layers.findIndex(({ isDeclared }) => isDeclared);
  return Math.max(...(end === -1 ? layers : layers.slice(0, end + 1)).map((layer) => layer[measure]));
}

export function effectiveSize(place: Place): number {
  return place.arrays ? sizeFrom(place.arrays) : (sizeOf(ruling(place, "array")?.value) ?? 0);
}
