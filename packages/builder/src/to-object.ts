import { arrayIndex, ElektraError, ErrorCode, type Key, KeyName, type KeySet } from "@elektra/core";
import { DIRECTORY_VALUE, EMPTY_MAP, isNumberType, MAX_DEPTH, parseBoolean } from "@elektra/core/format";

/** What `toObject` makes. */
export type PlainValue =
  string | number | bigint | boolean | null | Uint8Array | PlainValue[] | { [name: string]: PlainValue };

interface Branch {
  key?: Key;
  readonly children: Map<string, Branch>;
}

const SEARCH_ORDER = ["proc", "dir", "user", "system", "default"];
const MAX_ARRAY_GAP = 10_000;

/**
 * The keys at and below `parent` as a plain value; `{}` if there are none. For a cascading parent each name is looked
 * up, so the namespaces merge key by key. `type` metadata makes numbers and booleans, and a whole number too large for
 * a double becomes a bigint. The value of a key that also has children is the member `___dirdata`.
 */
export function toObject(keys: KeySet, parent: string | KeyName): PlainValue {
  const name = KeyName.parse(parent);
  const root: Branch = { children: new Map() };
  for (const candidate of keys.below(name)) {
    const key = keys.lookup(candidate.name.withNamespace(name.namespace));
    if (!key) continue;
    const parts = candidate.name.parts.slice(name.parts.length);
    if (parts.length > MAX_DEPTH) throw unfit(candidate, `is more than ${MAX_DEPTH} levels deep`);
    let branch = root;
    for (const part of parts) {
      const child = branch.children.get(part) ?? { children: new Map<string, Branch>() };
      branch.children.set(part, child);
      branch = child;
    }
    branch.key = key;
  }
  return valueOf(root);
}

/** The order does not depend on which namespace a member is from. */
function byPart([a]: readonly [string, Branch], [b]: readonly [string, Branch]): number {
  return a < b ? -1 : 1;
}

function valueOf({ key, children }: Branch): PlainValue {
  const hasValue = key !== undefined && key.value !== "" && key.value !== null;
  const isArray = key ? key.getMeta("array") !== undefined : children.size > 0;
  const array = isArray && !hasValue ? arrayOf(elementsOf(key, children)) : undefined;
  if (array) return array;
  if (key && children.size === 0) return scalarOf(key);
  const members = [...children]
    .sort(byPart)
    .filter(([part]) => part !== EMPTY_MAP)
    .map(([part, child]) => [part, valueOf(child)] as const);
  // Unlike assignment, fromEntries makes __proto__ an ordinary member.
  return Object.fromEntries(hasValue ? [[DIRECTORY_VALUE, scalarOf(key)], ...members] : members);
}

/** An array replaces a longer one of a namespace behind it, instead of taking over that one's tail. */
function elementsOf(parent: Key | undefined, children: ReadonlyMap<string, Branch>): ReadonlyMap<string, Branch> {
  if (!parent) return children;
  const isOwn = ({ key, children: below }: Branch): boolean =>
    (key !== undefined && SEARCH_ORDER.indexOf(key.name.namespace) <= SEARCH_ORDER.indexOf(parent.name.namespace)) ||
    [...below.values()].some(isOwn);
  const all = [...children].sort(byPart);
  return new Map(all.slice(0, all.findLastIndex(([, child]) => isOwn(child)) + 1));
}

/** Undefined unless the children are elements, with gaps small enough to fill with null. */
function arrayOf(children: ReadonlyMap<string, Branch>): PlainValue[] | undefined {
  let length = 0;
  for (const part of children.keys()) length = Math.max(length, (arrayIndex(part) ?? Infinity) + 1);
  if (length - children.size > MAX_ARRAY_GAP) return undefined;
  const array = new Array<PlainValue>(length).fill(null);
  for (const [part, child] of children) array[arrayIndex(part) as number] = valueOf(child);
  return array;
}

function scalarOf(key: Key): PlainValue {
  const { value } = key;
  const type = key.getMeta("type");
  if (typeof value !== "string" || (type !== "boolean" && !isNumberType(type))) return value;
  const typed = type === "boolean" ? parseBoolean(value) : parseNumber(value);
  if (typed === undefined) throw unfit(key, `is not a valid ${type ?? ""}, although its type says so`);
  return typed;
}

function parseNumber(text: string): number | bigint | undefined {
  const number = text.trim() === "" ? NaN : Number(text);
  if (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(number)) return BigInt(text);
  return Number.isFinite(number) ? number : undefined;
}

function unfit(key: Key, reason: string): ElektraError {
  const name = key.name.toString();
  return new ElektraError(ErrorCode.Semantic, `${name} ${reason}`, { module: "builder", key: name, ...key.origin });
}
