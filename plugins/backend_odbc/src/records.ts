import { Key, type KeyName } from "@elektra/core";
import { decodeValue, encodeValue } from "@elektra/core/backend";

/** A row of the meta table that says how the value is stored. No name of real metadata starts with a slash. */
const ENCODING = "/elektra/encoding";

/** What the two tables hold for one name. */
export interface KeyRecord {
  readonly value: string | null;
  readonly meta: Map<string, string | null>;
}

const isAwkward = (text: string): boolean => encodeValue(text).encoding === "json";

/** The name of metadata whose name or text is awkward. Both are stored as JSON, the name after a slash. */
function unquoted(stored: string): string | undefined {
  if (!stored.startsWith('/"')) return undefined;
  const name = decodeValue({ value: stored.slice(1), encoding: "json" }) as string;
  return name === stored.slice(1) ? undefined : name;
}

export function recordOf(key: Key): KeyRecord {
  const { value, encoding } = encodeValue(key.value);
  const meta = new Map<string, string | null>();
  for (const [name, text] of key.metaEntries()) {
    if (isAwkward(name) || isAwkward(text)) meta.set(`/${JSON.stringify(name)}`, JSON.stringify(text));
    else meta.set(name, text);
  }
  // libelektra reads NULL as an empty string, so a key without a value needs the mark too.
  const mark = value === null ? "null" : encoding;
  if (mark) meta.set(ENCODING, mark);
  return { value, meta };
}

/** Throws if the name of some metadata is not valid. */
export function keyOf(name: KeyName, { value, meta }: KeyRecord): Key {
  const encoding = meta.get(ENCODING);
  const key = new Key(
    name,
    value === null && encoding === "null" ? null : decodeValue({ value: value ?? "", encoding }),
  );
  for (const [stored, text] of meta) {
    if (stored === ENCODING) continue;
    const awkward = unquoted(stored);
    const decoded = decodeValue({ value: text ?? "", encoding: awkward === undefined ? null : "json" });
    key.setMeta(awkward ?? stored, decoded as string);
  }
  return key;
}
