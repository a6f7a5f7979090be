import type { Key } from "@elektra/core";
import { defineFilter, type Plugin } from "@elektra/core/plugin";

type Text = string | null;

/** The stored values that encoding would not give back, by key name. */
type Memo = ReadonlyMap<string, Text>;

function fromWord(stored: Text): Text {
  if (stored === "@NULL") return null;
  if (stored === "@EMPTY") return "";
  return stored?.startsWith("@@") ? stored.slice(1) : stored;
}

function toWord(value: Text, key: Key): string {
  if (value === null) return "@NULL";
  // The parent of an array has no place for a value in most files.
  if (value === "") return key.getMeta("array") === undefined ? "@EMPTY" : "";
  return value.startsWith("@") ? `@${value}` : value;
}

/** Lets a format hold null and empty text, and tell the two apart. */
const nullWords: Plugin = defineFilter<undefined, Memo>({
  name: "null",
  description: "Stores null as @NULL and empty text as @EMPTY",
  // Or base64 would take null for itself.
  before: ["binary", "code"],

  decode(keys, context) {
    const memo = new Map<string, Text>();
    for (const key of keys) {
      const stored = key.value;
      if (stored instanceof Uint8Array) continue;
      key.value = fromWord(stored);
      if (toWord(key.value, key) !== stored) memo.set(key.name.toString(), stored);
    }
    context.memo = memo;
  },

  encode(keys, { memo }) {
    for (const key of keys) {
      const { value } = key;
      if (value instanceof Uint8Array) continue;
      const stored = memo?.get(key.name.toString());
      key.value = stored !== undefined && fromWord(stored) === value ? stored : toWord(value, key);
    }
  },
});

export default nullWords;
