import type { Key, KeyName } from "@elektra/core";
import { quoted } from "./key-display.js";
import { oneLine, type Output } from "./output.js";

interface Branch {
  /** Absent for a name that only leads to keys. */
  key?: Key;
  readonly children: Map<string, Branch>;
}

/** Draws the keys at and below `parent`, down to `levels` below it, as one tree for each namespace. */
export function treeLines(keys: Iterable<Key>, parent: KeyName, levels: number, output: Output): string[] {
  const roots = new Map<string, Branch>();
  const top = parent.withNamespace("cascading");
  const within = (children: Map<string, Branch>, label: string): Branch => {
    const branch = children.get(label) ?? { children: new Map<string, Branch>() };
    children.set(label, branch);
    return branch;
  };
  for (const key of keys) {
    const { namespace, parts } = key.name;
    let branch = within(roots, parent.withNamespace(namespace).toString());
    const path = parts.slice(parent.parts.length);
    for (const part of path.slice(0, levels)) branch = within(branch.children, top.child(part).relativeTo(top));
    if (path.length <= levels) branch.key = key;
  }

  const lines: string[] = [];
  const draw = (label: string, { key, children }: Branch, lead: string, indent: string): void => {
    const name = children.size > 0 || !key ? output.paint(oneLine(label), "bold") : oneLine(label);
    // An array or a section has no value to speak of.
    const hasValue = key && (children.size === 0 || Boolean(key.value));
    lines.push(lead + name + (hasValue ? ` = ${oneLine(quoted(key))}` : ""));
    let left = children.size;
    for (const [part, child] of children) {
      const isLast = --left === 0;
      draw(part, child, indent + (isLast ? "└── " : "├── "), indent + (isLast ? "    " : "│   "));
    }
  };
  for (const [label, root] of roots) draw(label, root, "", "");
  return lines;
}
