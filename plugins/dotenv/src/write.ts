import type { Key, KeySet } from "@elektra/core";
import { editEntries } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import type { Variable } from "./read.js";
import { spell } from "./spell.js";

export function write(_keys: KeySet, context: WriteContext<string, Variable[]>): Edit[] {
  const { content, document, parent, refuse } = context;
  const valueOf = (key: Key, old: string): string =>
    key.text.includes("\0") ? refuse(key, "holds a NUL character, which no environment can") : spell(key.text, old);

  return editEntries(context, {
    entries: document,
    change({ valueStart, end, separator }, key) {
      const value = valueOf(key, content.slice(valueStart, end));
      return { start: valueStart, end, text: separator === ":" ? ` ${value}` : value };
    },
    add(key, neighbour) {
      const name = key.name.relativeTo(parent);
      if (!/^[\w.-]+$/.test(name)) {
        refuse(key, "is no variable. Use a name of letters, digits, _, . and -, one level below the mountpoint");
      }
      const separator = neighbour?.separator.replace(/\s{2,}/g, " ").replace(/:$/, ": ") ?? "=";
      const quote = neighbour && /^["']/.exec(content.charAt(neighbour.valueStart))?.[0];
      return (neighbour?.lead ?? "") + name + separator + valueOf(key, quote ?? "");
    },
  });
}
