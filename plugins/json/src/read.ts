import { arrayPart, Key, type KeyName } from "@elektra/core";
import { DIRECTORY_PREFIX, EMPTY_MAP } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { arrayKey, isNameable, lookLikeElements, valueItem } from "./mapping.js";
import { type Node, parse, type Syntax } from "./parse.js";
import { isScalar, scalarKey } from "./scalars.js";

export interface Document extends Syntax {
  /** Where the members start that no key stands for. An edit must leave them alone. */
  readonly unnamed: readonly number[];
}

export function read(text: string, { parent, add, fail, warn }: ReadContext): Document {
  const syntax = parse(text, fail);
  const unnamed: number[] = [];

  const addArray = (node: Node, name: KeyName): void => {
    const own = valueItem(node);
    const elements = own ? node.items.slice(1) : node.items;
    add(arrayKey(name, own?.text.slice(DIRECTORY_PREFIX.length) ?? "", elements.length), node.start);
    for (const [index, element] of elements.entries()) addValue(element, name.child(arrayPart(index)));
  };

  const addObject = (node: Node, name: KeyName): void => {
    const own = valueItem(node);
    if (own) add(scalarKey(name, own), own.start);
    else if (node.items[0]?.name.startsWith("#") && lookLikeElements(node.items.map((item) => item.name)))
      add(new Key(name), node.start);
    if (node.items.length === 0 && node !== syntax.root) add(new Key(name.child(EMPTY_MAP)), node.start);
    // Keys that arrive in order need no sorting. Of two members with one name, the last counts, as in JSON.parse.
    const members = node.items.toSorted((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
    for (const [index, member] of members.entries()) {
      if (member === own || members[index + 1]?.name === member.name) continue;
      if (isNameable(name, member.name)) addValue(member, name.child(member.name));
      else {
        warn(
          `No key can be named after the member ${JSON.stringify(member.name)}. It stays in the file`,
          member.itemStart,
        );
        unnamed.push(member.itemStart);
      }
    }
  };

  const addValue = (node: Node, name: KeyName): void => {
    if (isScalar(node)) add(scalarKey(name, node), node.start);
    else if (node.kind === "array") addArray(node, name);
    else addObject(node, name);
  };

  if (syntax.root) addValue(syntax.root, parent);
  return { ...syntax, unnamed };
}
