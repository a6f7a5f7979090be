import { type ElektraError, ErrorCode, type Key, type KeySet } from "@elektra/core";
import { defineFilter, keyError, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { hasPrefix, toDecimal, toHex } from "./spelling.js";

/** Whether a key's value is converted if it starts with 0x. */
type Concerns = (key: Key) => boolean;

/** What the file holds, and what the key set has for it, by key name. */
type Memo = ReadonlyMap<string, { readonly stored: string; readonly shown: string }>;

const INTEGERS = ["byte", "short", "unsigned_short", "long", "unsigned_long", "long_long", "unsigned_long_long"];

const mustBeHex = (key: Key): boolean => key.getMeta("unit/base") === "hex";

function concernsOf(config: KeySet): Concerns {
  const isForced = config.lookup("/force") !== undefined;
  const accepted = Array.from(config.below("/accept/types"), (key) => key.text).filter((type) => type !== "");
  const types = new Set([...INTEGERS, ...accepted]);
  return (key) => {
    // The metadata of a key in spec:/ is for the keys that it describes.
    if (key.name.namespace === "spec" || typeof key.value !== "string" || key.value === "") return false;
    if (isForced || mustBeHex(key)) return true;
    return key.getMeta("unit/base") === undefined && types.has(key.getMeta("type") ?? "");
  };
}

function invalid(key: Key, expectation: string, { source }: PhaseContext): ElektraError {
  return keyError(ErrorCode.Syntactic, key, `must be ${expectation}`, { module: "hexnumber", file: source.location });
}

/** Shows hexadecimal numbers as decimal ones, and stores them as they were spelled. */
const hexnumber: Plugin = defineFilter<Concerns, Memo>({
  name: "hexnumber",
  description: "Shows hexadecimal numbers as decimal ones",
  provides: ["conv", "check"],
  before: ["rename", "crypto", "null", "binary", "code", "iconv"],
  metadata: ["unit/base"],
  open: ({ config }) => concernsOf(config),

  decode(keys, context) {
    const memo = new Map<string, { stored: string; shown: string }>();
    for (const key of keys.filter(context.state)) {
      const stored = key.text;
      const shown = toDecimal(stored);
      if (shown !== undefined) {
        memo.set(key.name.toString(), { stored, shown });
        key.value = shown;
      } else if (hasPrefix(stored) || mustBeHex(key))
        context.warn(invalid(key, "0x and up to 16 hexadecimal digits, so it is not converted", context));
    }
    context.memo = memo;
  },

  encode(keys, context) {
    const memo = new Map(context.memo);
    for (const { name, before, after } of context.changes) {
      const id = name.toString();
      const known = memo.get(id);
      const key = keys.lookup(name);
      memo.delete(id);
      if (!key || !context.state(key)) continue;
      const shown = key.text;
      // What was wrong before may stay, as long as neither its value nor its base changes.
      const isAsBefore = before?.value === shown && before.getMeta("unit/base") === after?.getMeta("unit/base");
      if (isAsBefore && !known) continue;
      let stored: string | undefined;
      if (known?.shown === shown) stored = known.stored;
      else if (hasPrefix(shown)) stored = toDecimal(shown) && shown;
      else if (known || mustBeHex(key)) stored = toHex(shown, known?.stored);

      if (stored !== undefined) memo.set(id, { stored, shown });
      else if (hasPrefix(shown) || mustBeHex(key))
        throw invalid(key, "a number from 0 to 18446744073709551615, in decimal or after 0x in hexadecimal", context);
    }
    for (const [name, { stored, shown }] of memo) {
      const key = keys.lookup(name);
      if (key?.value === shown) key.value = stored;
    }
    context.memo = memo;
  },
});

export default hexnumber;
