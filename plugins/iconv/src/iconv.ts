import type { KeySet } from "@elektra/core";
import {
  decodeValues,
  definePlugin,
  encodeValues,
  type PhaseContext,
  type Plugin,
  type Spellings,
} from "@elektra/core/plugin";
import { type Charset, charsetOf } from "./charset.js";
import { assertMappable, isDump, valueCode } from "./single-values.js";
import { fromUtf8, toUtf8, type Transcoded } from "./whole-file.js";

/** Single values are converted in a dump, and where libelektra's mount table gives it no turn before the format. */
type Memo = { readonly file: Transcoded } | { readonly file?: undefined; readonly spellings: Spellings };

/** So that the error names the key, and not just a line of a file that is never written. */
function assertChangesMappable(keys: KeySet, { changes, parent, state, source }: PhaseContext<Charset, Memo>): void {
  for (const { name } of changes) {
    const key = keys.lookup(name);
    if (!key) continue;
    assertMappable(name.relativeTo(parent), key, state, source);
    if (typeof key.value === "string") assertMappable(key.value, key, state, source);
  }
}

/** Gives the format UTF-8 for a file in another encoding. Outside of `storage`, the content is the file's own bytes. */
const iconv: Plugin = definePlugin<Charset, Memo>({
  name: "iconv",
  description: "Reads and writes files in other character encodings",
  provides: ["filter", "conv"],
  before: ["filefilter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage"],
  open: ({ config }) => charsetOf(config),
  async checkconf(config) {
    await charsetOf(config);
  },

  async get(keys, context) {
    const { phase, source, state, memo } = context;
    if (phase === "prestorage") {
      if (isDump(context)) return;
      context.memo = { file: toUtf8(source.content, state, source.location) };
      source.content = context.memo.file.utf8;
    } else if (memo?.file) source.content = memo.file.stored;
    else context.memo = { spellings: decodeValues(keys, await valueCode(state, context)) };
  },

  async set(keys, context) {
    const { phase, source, state, memo } = context;
    if (!memo?.file) {
      if (phase === "prestorage") encodeValues(keys, await valueCode(state, context), memo?.spellings);
    } else if (phase === "prestorage") {
      assertChangesMappable(keys, context);
      source.content = memo.file.utf8;
    } else if (source.content) {
      context.memo = { file: fromUtf8(source.content, memo.file, state, source.location) };
      source.content = context.memo.file.stored;
    }
  },
});

export default iconv;
