import { arrayIndex, arrayPart, type KeyName } from "@elektra/core";
import type { KeyTree } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";

export type Refuse = WriteContext<unknown, unknown>["refuse"];

/** The keys of one element. */
export interface Sibling {
  readonly tree: KeyTree;
  /** Its position among the old elements of its name. It is new if there were not so many. */
  readonly index: number;
}

export const isArrayPart = (part: string): boolean => arrayIndex(part) !== undefined;

/** The elements of one name that a branch of keys stands for, in order, where the file has `oldCount` of them. */
export function siblingsOf(tree: KeyTree, oldCount: number, refuse: Refuse): Sibling[] {
  const { key, name } = tree;
  const parts = tree.parts();
  const siblings = parts.flatMap((part) => {
    const index = arrayIndex(part);
    return index === undefined ? [] : [{ tree: tree.child(part), index }];
  });
  const hasContent =
    parts.length > siblings.length ||
    (key !== undefined && (Boolean(key.value) || key.metaEntries().some(([entry]) => entry !== "array")));

  const [first] = siblings;
  if (!first) {
    const isEmptiedArray = oldCount > 1 && key?.getMeta("array") !== undefined;
    return hasContent || (key && !isEmptiedArray) ? [{ tree, index: 0 }] : [];
  }
  // A lone element has no index, so #1 joins it as the second.
  if (oldCount <= 1 && first.index > 0 && (hasContent || (key && oldCount === 1))) siblings.unshift({ tree, index: 0 });
  else if (hasContent) refuseMixture(tree, first.tree.name, oldCount, refuse);

  let next = oldCount;
  for (const { tree: item, index } of siblings) {
    if (index > next) refuse(item.name, `would leave a gap. The next <${name.baseName}> is ${arrayPart(next)}`);
    next = Math.max(next, index + 1);
  }
  return siblings;
}

function refuseMixture(tree: KeyTree, item: KeyName, oldCount: number, refuse: Refuse): never {
  const { name } = tree;
  const tag = `<${name.baseName}>`;
  if (oldCount === 1) refuse(item, `is the only ${tag}, so its name is ${name.toString()}. Use that, or add #1`);
  const stray = tree.parts().find((part) => !isArrayPart(part));
  if (stray !== undefined) refuse(name.child(stray), `is in none of the repeated ${tag}. Put it below #0 or another`);
  return refuse(tree.key ?? name, `stands for repeated ${tag}, so it can have no value or metadata of its own`);
}
