import { defineFilter, type Plugin } from "@elektra/core/plugin";
import { type Code, readCode } from "./code.js";
import { decodeNames, encodeNames, type PartSpellings } from "./names.js";

interface Memo {
  readonly parts: PartSpellings;
  /** The stored values that encoding would not give back, by decoded key name. */
  readonly values: ReadonlyMap<string, string>;
}

/** Escapes characters in names and values by a letter each, as C does. */
const ccode: Plugin = defineFilter<Code, Memo>({
  name: "ccode",
  description: "Escapes special characters as C does",
  provides: ["code"],
  open: ({ config }) => readCode(config),
  checkconf(config) {
    readCode(config);
  },

  decode(keys, context) {
    const code = context.state;
    const parts = decodeNames(keys, context);
    const values = new Map<string, string>();
    for (const key of keys) {
      const stored = key.value;
      if (typeof stored !== "string") continue;
      key.value = code.decode(stored);
      if (code.encode(key.value) !== stored) values.set(key.name.toString(), stored);
    }
    context.memo = { parts, values };
  },

  encode(keys, context) {
    const { state: code, memo } = context;
    for (const key of keys) {
      if (typeof key.value !== "string") continue;
      const stored = memo?.values.get(key.name.toString());
      key.value = stored !== undefined && code.decode(stored) === key.value ? stored : code.encode(key.value);
    }
    encodeNames(keys, context, memo?.parts);
  },
});

export default ccode;
