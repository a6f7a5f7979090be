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
  read(text, context) {
    checkEncoding(text, context);
    return read(text, context);
  },
  write,
});

/** Any XML. Elements are keys, attributes are metadata, and repeated elements are arrays. */
const xml: Plugin = definePlugin<unknown, unknown>({
  ...format,

  async set(keys, context) {
    if (context.config.lookup("/lossy")) dropWhatXmlLacks(keys, context);
    await format.set?.(keys, context);
  },
});

export default xml;
