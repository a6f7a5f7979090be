import {
  decodeValues,
  defineFilter,
  encodeValues,
  type Plugin,
  type Spellings,
  type ValueCode,
} from "@elektra/core/plugin";
import { readCode } from "./code.js";

/** Escapes characters in values as the hexadecimal digits of their bytes. */
const hexcode: Plugin = defineFilter<ValueCode, Spellings>({
  name: "hexcode",
  description: "Escapes special characters as hexadecimal bytes",
  provides: ["code"],
  open: ({ config }) => readCode(config),
  checkconf(config) {
    readCode(config);
  },

  decode(keys, context) {
    context.memo = decodeValues(keys, context.state);
  },

  encode(keys, { state, memo }) {
    encodeValues(keys, state, memo);
  },
});

export default hexcode;
