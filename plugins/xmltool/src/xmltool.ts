import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { checkEncoding } from "./encoding.js";
import { COMMENT, read } from "./read.js";
import { write } from "./write.js";

/** The XML of Elektra 0.7: a `keyset` element that lists `key` elements. */
const xmltool: Plugin = defineFormat({
  name: "xmltool",
  description: "The XML key lists of Elektra 0.7",
  holds: ["lines"],
  metadata: [COMMENT],
  read(text, context) {
    checkEncoding(text, context);
    return read(text, context);
  },
  write,
});

export default xmltool;
