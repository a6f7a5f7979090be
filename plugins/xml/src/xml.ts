import { defineFormat, definePlugin, type Plugin } from "@elektra/core/plugin";
import { checkEncoding } from "./encoding.js";
import { dropWhatXmlLacks } from "./lossy.js";
import { read } from "./read.js";
import { write } from "./write.js";

const format = defineFormat({
  name: "xml",
  description: "Any XML, with elements as keys and attributes as metadata",
  aliases: ["xerces"],
  holds: ["lines"],
  read,
  write,
});

/** Any XML. Elements are keys, attributes are metadata, and repeated elements are arrays. */
const xml: Plugin = definePlugin<unknown, unknown>({
  ...format,

  // A format sees only text, but the declaration must be compared with the bytes.
  async get(keys, context) {
    checkEncoding(context);
    await format.get?.(keys, context);
  },

  async set(keys, context) {
    if (context.config.lookup("/lossy")) dropWhatXmlLacks(keys, context);
    await format.set?.(keys, context);
    checkEncoding({ ...context, warn: () => undefined });
  },
});

export default xml;
