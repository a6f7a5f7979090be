import {
  decodeValues,
  defineFilter,
  encodeValues,
  type Plugin,
  type Spellings,
  type ValueCode,
} from "@elektra/core/plugin";
import { type Code, readCode } from "./code.js";
import { decodeNames, encodeNames, type PartSpellings } from "./names.js";

interface Memo {
  readonly parts: PartSpellings;
  readonly values: Spellings;
}

function forValues(code: Code): ValueCode {
  return { decode: (text) => text && code.decode(text), encode: (text) => text && code.encode(text) };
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
    context.memo = { parts: decodeNames(keys, context), values: decodeValues(keys, forValues(context.state)) };
  },

  encode(keys, context) {
    encodeValues(keys, forValues(context.state), context.memo?.values);
    encodeNames(keys, context, context.memo?.parts);
  },
});

export default ccode;
