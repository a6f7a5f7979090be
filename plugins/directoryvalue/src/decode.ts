import type { Key, KeyName, KeySet } from "@elektra/core";
import { DIRECTORY_VALUE } from "@elektra/core/format";
import { hasChildren, hasValue, isArray, lastElement, type Layouts, type Split, valueInElement } from "./layout.js";
import { Renumbering } from "./renumbering.js";

function join(name: KeyName, holder: Key | undefined, leaf: Key): Key {
  const joined = leaf.withName(name);
  for (const [entry, text] of holder?.metaEntries() ?? []) joined.setMeta(entry, leaf.getMeta(entry) ?? text);
  return joined;
}

/** Moves the values of leaves up to the keys that they belong to. */
export function decode(keys: KeySet, root: KeyName): Layouts {
  const stored = keys.dup();
  const sorted = [...stored];
  const layouts = new Map<string, Split | "whole">();
  const renumbering = new Renumbering(-1);
  const additions: Key[] = [];
  const elementLeaves = new Set<Key>();
  const isAlone = (leaf: Key): boolean => stored.below(leaf.name).size === 1;
  const accept = (split: Omit<Split, "hadChildren">): void => {
    const { holder, leaf, joined } = split;
    const hadChildren = stored.below(leaf.name.parent()).size > (holder ? 2 : 1);
    layouts.set(joined.name.toString(), { ...split, hadChildren });
    if (holder) keys.remove(holder.name);
    keys.remove(leaf.name);
    additions.push(joined.dup());
  };

  for (const [at, key] of sorted.entries()) {
    if (elementLeaves.has(key)) continue;
    const name = renumbering.nameOf(key.name);
    const first = isArray(key) && !hasValue(key) ? stored.lookup(key.name.child("#0")) : undefined;
    const value = valueInElement(first);
    if (first && value !== undefined && isAlone(first)) {
      const joined = join(name, key, first).setMeta("array", lastElement(key, stored, -1));
      joined.value = value;
      accept({ holder: key, leaf: first, isElement: true, joined });
      elementLeaves.add(first);
      renumbering.move(key.name, name);
      continue;
    }

    const isDirectory = hasChildren(key.name, sorted[at + 1]);
    if (name.baseName === DIRECTORY_VALUE && !isDirectory && name.isBelow(root)) {
      const holder = stored.lookup(key.name.parent());
      if (!hasValue(holder) && !layouts.has(name.parent().toString())) {
        accept({ holder, leaf: key, isElement: false, joined: join(name.parent(), holder, key) });
        continue;
      }
    }

    if (hasValue(key) && (isDirectory || isArray(key))) layouts.set(name.toString(), "whole");
    if (name === key.name) continue;
    keys.remove(key.name);
    additions.push(key.withName(name));
  }
  keys.append(additions);
  return layouts;
}
