import { defineFilter, type Plugin } from "@elektra/core/plugin";
import { type Code, readCode } from "./code.js";

/** The stored values that encoding would not give back, by key name. */
type Memo = ReadonlyMap<string, string>;

/** Escapes characters in values as the hexadecimal digits of their bytes. */
const hexcode: Plugin = defineFilter<Code, Memo>({
  name: "hexcode",
  description: "Escapes special characters as hexadecimal bytes",
  provides: ["code"],
  open: ({ config }) => readCode(config),
  checkconf(config) {
    readCode(config);
  },

  decode(keys, context) {
    const memo = new Map<string, string>();
    for (const key of keys) {
      const stored = key.value;
      if (typeof stored !== "string") continue;
      key.value = context.state.decode(stored);
      if (context.state.encode(key.value) !== stored) memo.set(key.name.toString(), stored);
    }
    context.memo = memo;
  },

  encode(keys, { state: code, memo }) {
    for (const key of keys) {
      if (typeof key.value !== "string") continue;
      const stored = memo?.get(key.name.toString());
      key.value = stored !== undefined && code.decode(stored) === key.value ? stored : code.encode(key.value);
    }
  },
});

export default hexcode;
