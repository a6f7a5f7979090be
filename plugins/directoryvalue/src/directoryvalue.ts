import { ErrorCode } from "@elektra/core";
import { defineFilter, keyError, type Plugin } from "@elektra/core/plugin";
import { decode } from "./decode.js";
import { encode } from "./encode.js";
import type { Layouts } from "./layout.js";

/** Lets a format that has values only in its leaves hold a key with both a value and children. */
const directoryvalue: Plugin = defineFilter<undefined, Layouts>({
  name: "directoryvalue",
  description: "Stores the value of a key that has children in a leaf below it",

  decode(keys, context) {
    context.memo = decode(keys, context.parent);
  },

  encode(keys, { parent, memo, source }) {
    encode(keys, parent, memo, (name, reason) => {
      throw keyError(ErrorCode.Semantic, name, reason, { module: "directoryvalue", file: source.location });
    });
  },
});

export default directoryvalue;
