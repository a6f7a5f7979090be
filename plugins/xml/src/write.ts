import type { KeySet } from "@elektra/core";
import { keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { type Document, notesOf } from "./document.js";
import { unwritableIn } from "./encoding.js";
import { Planner } from "./plan.js";
import { Spelling } from "./spelling.js";
import { BLANK_LINE, splice } from "./splice.js";
import { render, styleOf } from "./style.js";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="no" ?>\n';

export function write(keys: KeySet, context: WriteContext<string, Document>): readonly Edit[] | string {
  const { content, changes, expected, refuse } = context;
  const { root, hasNotes } = context.document;
  if (changes.length === 0) return [];
  // With comments to keep, the root stays, so that the file is still XML.
  if (keys.size === 0 && !hasNotes && root && notesOf(root).length === 0) return "";

  const spelling = new Spelling(unwritableIn(content));
  const plan = new Planner(spelling, refuse).root(keyTree(keys, context), root, expected);
  const style = styleOf(content, root, spelling);
  if (root) return splice(content, root, plan, style);
  const element = `${render(plan, "", style, BLANK_LINE)}\n`;
  if (content.trim() === "") return DECLARATION + element;
  return content + (content.endsWith("\n") ? "" : "\n") + element;
}
