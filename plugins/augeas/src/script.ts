import { ROOT } from "./augtool.js";
import type { Wanted } from "./plan.js";
import type { Node } from "./tree.js";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

/** One argument of a command, whatever the text holds. */
function quoted(text: string): string {
  return `"${text.replace(/[\n\t"\\]/g, (character) => ESCAPES[character] ?? character)}"`;
}

/** A label as one step of a quoted path. augtool hands the escapes of punctuation on to the path, and undoes others. */
function step(label: string): string {
  return label.replace(/[[\]|/=()!, \n\t"\\]/g, (character) => {
    const escape = ESCAPES[character];
    return escape === undefined ? `\\${character}` : `\\\\${escape}`;
  });
}

/**
 * The commands that turn the old nodes into the wanted ones. Nodes are found by position and then held in variables,
 * so an old label is never part of a command. `empty` is how a node without a value and without children is stored.
 */
export function scriptFor(olds: readonly Node[], wanted: readonly Wanted[], empty: "none" | "text"): string[] {
  const lookups = [`touch ${ROOT}`, `defvar root ${ROOT}`];
  const commands: string[] = [];
  let count = 0;
  const define = (path: string, into = commands): string => {
    into.push(`defvar n${++count} ${path}`);
    return `$n${count}`;
  };

  const create = (label: string, parent: string, previous: string | undefined, hasSiblings: boolean): string => {
    // insert takes no slash, so such a node can only be appended.
    if (label.includes("/")) {
      commands.push(`set "${parent}/${step(label)}[last()+1]" ""`);
      return define(`${parent}/*[last()]`);
    }
    if (previous !== undefined) {
      commands.push(`insert ${quoted(label)} after ${previous}`);
      return define(`${previous}/following-sibling::*[1]`);
    }
    if (!hasSiblings) commands.push(`touch ${parent}/placeholder`);
    commands.push(`insert ${quoted(label)} before ${parent}/*[1]`);
    if (!hasSiblings) commands.push(`rm ${parent}/*[2]`);
    return define(`${parent}/*[1]`);
  };

  const edit = (parent: string, before: readonly Node[], after: readonly Wanted[]): void => {
    const variables: string[] = [];
    const oldAt = (position: number): string =>
      (variables[position] ??= define(`${parent}/*[${position + 1}]`, lookups));
    const positions = after.flatMap(({ old }) => (old ? [old.position] : []));
    const isInOrder = positions.every((position, index) => position > (positions[index - 1] ?? -1));

    let previous: (() => string) | undefined;
    for (const { label, value, old, children } of after) {
      const stays = old && (isInOrder || !old.isReordered);
      const made = old ? undefined : create(label, parent, previous?.(), before.length > 0);
      const self = (): string => made ?? oldAt(old?.position ?? 0);
      if (value !== old?.node.value) {
        const hasValue = value !== "" || (empty === "text" && children?.length === 0);
        commands.push(hasValue ? `set ${self()} ${quoted(value)}` : `clear ${self()}`);
      }
      if (children) edit(self(), old?.node.children ?? [], children);
      if (stays || !old) previous = self;
      else {
        const target = create(label, parent, previous?.(), true);
        commands.push(`mv ${self()} ${target}`);
        previous = (): string => target;
      }
    }
    const kept = new Set(positions);
    for (const position of before.keys()) if (!kept.has(position)) commands.push(`rm ${oldAt(position)}`);
  };

  edit("$root", olds, wanted);
  return [...lookups, ...commands, "save"];
}
