import { defineFormat, definePlugin, type Plugin } from "@elektra/core/plugin";
import { checkEncoding } from "./encoding.js";
import { COMMENT, read } from "./read.js";
import { write } from "./write.js";

const format = defineFormat({
  name: "xmltool",
  description: "The XML key lists of Elektra 0.7",
  holds: ["lines"],
  metadata: [COMMENT],
  read,
  write,
});

/** The XML of Elektra 0.7: a `keyset` element that lists `key` elements. */
const xmltool: Plugin = definePlugin<unknown, unknown>({
  ...format,

  // A format sees only text, but the declaration must be compared with the bytes.
  async get(keys, context) {
    checkEncoding(context.source);
    await format.get?.(keys, context);
  },
});

export default xmltool;
