import { arrayPart, Key } from "@elektra/core";
import { type Line, splitLines } from "@elektra/core/format";
import { defineFormat, type Plugin, type ReadContext } from "@elektra/core/plugin";
import { rootKey, write } from "./write.js";

function read(text: string, { parent, add }: ReadContext): Line[] {
  const lines = splitLines(text);
  if (lines.length > 0) add(rootKey(parent, lines.length), 0);
  for (const [index, { text: value, start }] of lines.entries())
    add(new Key(parent.child(arrayPart(index)), value), start);
  return lines;
}

/** Any text file, as an array of its lines. */
const line: Plugin = defineFormat({
  name: "line",
  description: "Any text file, as an array of its lines",
  recommends: ["base64"],
  metadata: ["array"],
  wholeLines: true,
  read,
  write,
});

export default line;
