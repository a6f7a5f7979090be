import { isDeepStrictEqual } from "node:util";
import { ErrorCode, type KeyValue } from "@elektra/core";
import { defineFilter, keyError, type Plugin } from "@elektra/core/plugin";
import { byMetadata, byPrefix, type Mode } from "./modes.js";

/** What the file holds for a key, and what users were given for it, by key name. */
type Memo = ReadonlyMap<string, { readonly stored: KeyValue; readonly decoded: KeyValue }>;

/** Lets a format of text hold bytes and null. */
const base64: Plugin = defineFilter<Mode, Memo>({
  name: "base64",
  description: "Stores bytes as Base64 text",
  provides: ["binary"],
  holds: ["bytes"],
  // The padding may have to be escaped.
  before: ["code"],
  open: ({ config }) => (config.lookup("/binary/meta") ? byMetadata : byPrefix),

  decode(keys, context) {
    const { state: mode, source, warn } = context;
    const place = { module: "base64", file: source.location };
    const memo = new Map<string, { stored: KeyValue; decoded: KeyValue }>();
    for (const key of keys.filter((each) => mode.concerns(each))) {
      const stored = key.value;
      const decoded = typeof stored === "string" ? mode.decode(stored) : stored;
      if (decoded !== undefined) key.value = decoded;
      else warn(keyError(ErrorCode.Syntactic, key, "is marked as Base64 but is not, so it stays text", place));
      memo.set(key.name.toString(), { stored, decoded: key.value });
    }
    context.memo = memo;
  },

  encode(keys, { state: mode, memo, source }) {
    for (const key of keys.filter((each) => mode.concerns(each))) {
      const known = memo?.get(key.name.toString());
      const isReadable = typeof known?.stored !== "string" || mode.isMarked(key);
      if (known && isReadable && isDeepStrictEqual(known.decoded, key.value)) key.value = known.stored;
      else {
        mode.encode(key, (reason) => {
          throw keyError(ErrorCode.Semantic, key, reason, { module: "base64", file: source.location });
        });
      }
    }
  },
});

export default base64;
