import { arrayPart, ElektraError, ErrorCode, Key } from "@elektra/core";
import { type Line, splitLines } from "@elektra/core/format";
import { defineFormat, definePlugin, type Plugin, type ReadContext } from "@elektra/core/plugin";
import { rootKey, type Warn, write } from "./write.js";

function read(text: string, { parent, add }: ReadContext): Line[] {
  const lines = splitLines(text);
  if (lines.length > 0) add(rootKey(parent, lines.length), 0);
  for (const [index, { text: value, start }] of lines.entries())
    add(new Key(parent.child(arrayPart(index)), value), start);
  return lines;
}

function format(warn?: Warn): Plugin {
  return defineFormat<Line[]>({
    name: "line",
    description: "Any text file, as an array of its lines",
    recommends: ["base64"],
    metadata: ["array"],
    wholeLines: true,
    read,
    write: (keys, context) => write(keys, context, warn),
  });
}

/** Any text file, as an array of its lines. */
const line: Plugin = definePlugin<unknown, unknown>({
  ...format(),
  // A format has no way to warn while it writes, so each set lends it one.
  set: (keys, context) =>
    format(({ name }, reason) => {
      const key = name.toString();
      context.warn(new ElektraError(ErrorCode.Semantic, `${key} ${reason}`, { module: "line", key }));
    }).set?.(keys, context),
});

export default line;
