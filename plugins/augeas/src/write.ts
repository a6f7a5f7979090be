import type { KeyName, KeySet } from "@elektra/core";
import { keyTree } from "@elektra/core/format";
import type { WriteContext } from "@elektra/core/plugin";
import { lensOf, parseText, runAugtool } from "./augtool.js";
import { plan, type Wanted } from "./plan.js";
import { type Document, visitKeys } from "./read.js";
import { scriptFor } from "./script.js";
import { isSameLabel, type Node } from "./tree.js";

const MAX_STEPS_BACK = 6;

/** A lens does not tell where a new node belongs, or how it wants an empty value, so the likely ways are tried. */
export function write(keys: KeySet, context: WriteContext<string, Document>): string {
  const { parent, config, content, document, changes, expected, refuse } = context;
  const [first] = changes;
  if (!first) return content;
  const lens = lensOf(config);
  const tree = keyTree(keys, context);
  if (tree.key?.value) refuse(tree.key, "stands for the whole file, so it cannot have a value");

  const tried = new Set<string>();
  let misread: KeyName | undefined;
  for (let stepsBack = 0; stepsBack <= MAX_STEPS_BACK; stepsBack++) {
    const wanted = plan(tree, context, stepsBack);
    for (const empty of ["none", "text"] as const) {
      const script = scriptFor(document.nodes, wanted, empty);
      if (tried.has(script.join("\n"))) continue;
      tried.add(script.join("\n"));
      const { text, error } = runAugtool(lens, content, script);
      const saved = error ? undefined : parseText(lens, text);
      if (!saved || saved.error) continue;
      const difference = firstDifference(wanted, saved.nodes, parent);
      misread ??= difference;
      if (difference) continue;
      // The tree is the wanted one, but its entries and its repeated labels are numbered anew.
      expected.cut(parent);
      visitKeys(saved.nodes, parent, (key) => expected.append(key));
      return text;
    }
  }
  if (misread) refuse(misread, `would not read back the same through the lens ${lens}`);
  const others = changes.length > 1 ? `, or one of the ${changes.length - 1} other changes does not` : "";
  return refuse(
    first.after ?? first.name,
    `does not fit the lens ${lens}${others}. Check the value, and that its entry has all the keys that it needs`,
  );
}

function firstDifference(
  wanted: readonly (Wanted | Node)[],
  found: readonly Node[],
  parent: KeyName,
): KeyName | undefined {
  for (const [index, want] of wanted.entries()) {
    const node = found[index];
    const [name, children] =
      "name" in want ? [want.name, want.children ?? want.old?.node.children] : [parent, want.children];
    if (!node || !isSameLabel(node.label, want.label) || node.value !== want.value) return name;
    const below = firstDifference(children ?? [], node.children, name);
    if (below) return below;
  }
  return found.length > wanted.length ? parent : undefined;
}
