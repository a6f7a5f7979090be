import {
  decodeValues,
  defineFilter,
  encodeValues,
  type Plugin,
  type Spellings,
  type ValueCode,
} from "@elektra/core/plugin";

const WORDS: ValueCode = {
  decode(stored) {
    if (stored === "@NULL") return null;
    if (stored === "@EMPTY") return "";
    return stored?.startsWith("@@") ? stored.slice(1) : stored;
  },

  encode(value, key) {
    if (value === null) return "@NULL";
    // The parent of an array has no place for a value in most files.
    if (value === "") return key.getMeta("array") === undefined ? "@EMPTY" : "";
    return value.startsWith("@") ? `@${value}` : value;
  },
};

/** Lets a format hold null and empty text, and tell the two apart. */
const nullWords: Plugin = defineFilter<undefined, Spellings>({
  name: "null",
  description: "Stores null as @NULL and empty text as @EMPTY",
  // Or base64 would take null for itself.
  before: ["binary", "code"],

  decode(keys, context) {
    context.memo = decodeValues(keys, WORDS);
  },

  encode(keys, { memo }) {
    encodeValues(keys, WORDS, memo);
  },
});

export default nullWords;
