import { isDeepStrictEqual } from "node:util";
import { ElektraError, ErrorCode, type Key, type KeyValue } from "@elektra/core";
import { defineFilter, type Plugin } from "@elektra/core/plugin";
import { byMetadata, byPrefix, type Mode } from "./modes.js";

/** What the file holds for a key, and what users were given for it, by key name. */
type Memo = ReadonlyMap<string, { readonly stored: KeyValue; readonly decoded: KeyValue }>;

function fault(code: ErrorCode, key: Key, reason: string, file: string | undefined): ElektraError {
  const name = key.name.toString();
  return new ElektraError(code, `${name} ${reason}`, { module: "base64", key: name, file, ...key.origin });
}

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
    const memo = new Map<string, { stored: KeyValue; decoded: KeyValue }>();
    for (const key of keys.filter((each) => mode.concerns(each))) {
      const stored = key.value;
      const decoded = typeof stored === "string" ? mode.decode(stored) : stored;
      if (decoded !== undefined) key.value = decoded;
      else warn(fault(ErrorCode.Syntactic, key, "is marked as Base64 but is not, so it stays text", source.location));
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
          throw fault(ErrorCode.Semantic, key, reason, source.location);
        });
      }
    }
  },
});

export default base64;
