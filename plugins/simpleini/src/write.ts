import { Key, type KeySet } from "@elektra/core";
import { editEntries } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { type Pair, splitLine } from "./read.js";
import type { Template } from "./template.js";
import { encodeValue } from "./values.js";

export function write(_keys: KeySet, context: WriteContext<string, Pair[], Template>): Edit[] {
  const { document, parent, state: template, refuse } = context;
  const changes = context.changes.map((change) => {
    return { ...change, after: change.after && new Key(change.name, encodeValue(change.after.value)) };
  });
  return editEntries(
    { ...context, changes },
    {
      entries: document,
      change: ({ valueStart, valueEnd }, { text }) => ({ start: valueStart, end: valueEnd, text }),
      add(key, neighbour) {
        const path = key.name.relativeTo(parent);
        const separator = neighbour?.separator.replace(/\s{2,}/g, " ") ?? template.separator;
        const line = (neighbour?.indent ?? "") + template.prefix + path + separator + key.text + template.suffix;
        const isReadable = !/[\n\r]/.test(path) && splitLine(line, template)?.path === path;
        return isReadable
          ? line
          : refuse(key, "has a name with a separator, comment sign or white space that would be misread");
      },
    },
  );
}
