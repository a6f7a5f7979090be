import { type Key, KeyName } from "@elektra/core";
import { verbatim } from "./scalars.js";

/** The keys at and below one name. */
export interface Branch {
  key?: Key;
  readonly children: Map<string, Branch>;
}

const ANY_PARENT = KeyName.of("user", ["parent"]);

/** YAML wants a longer name marked with a question mark. */
const LONGEST_IMPLICIT_NAME = 1000;

export function treeOf(keys: Iterable<Key>): Branch {
  const root: Branch = { children: new Map() };
  for (const key of keys) {
    let branch = root;
    for (const part of key.name.parts) {
      const child = branch.children.get(part) ?? { children: new Map() };
      branch.children.set(part, child);
      branch = child;
    }
    branch.key = key;
  }
  return root;
}

/**
 * Adds the lines of a branch: a list for a key, which `describe` fills, and otherwise a map of its children.
 */
export function addBranch(
  lines: string[],
  { key, children }: Branch,
  indent: string,
  describe: (key: Key, indent: string) => void,
): void {
  if (key) describe(key, indent);
  if (key && children.size > 0) lines.push(`${indent}- keys:`);
  const margin = key ? `${indent}    ` : indent;
  for (const [part, child] of children) {
    // The module joins the parts to a key name, so they must be escaped.
    const name = verbatim(ANY_PARENT.child(part).relativeTo(ANY_PARENT));
    lines.push(name.length > LONGEST_IMPLICIT_NAME ? `${margin}? ${name}\n${margin}:` : `${margin}${name}:`);
    addBranch(lines, child, `${margin}  `, describe);
  }
}
