import { arrayIndex, arrayPart, ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import { DIRECTORY_VALUE, EMPTY_MAP, MAX_DEPTH } from "@elektra/core/format";

/**
 * The keys of a plain value, laid out as a JSON file's are. It takes strings, finite numbers, bigints, booleans, null,
 * bytes, arrays and plain objects, leaves out what is undefined, and throws for anything else.
 */
export function fromObject(parent: string | KeyName, value: unknown): KeySet {
  return new KeySet(keysOf(KeyName.parse(parent), value, 0));
}

function* keysOf(name: KeyName, value: unknown, depth: number): Generator<Key> {
  if (depth > MAX_DEPTH)
    throw unfit(name.toString().slice(0, 100), `is more than ${MAX_DEPTH} levels deep, or contains itself`);
  if (Array.isArray(value)) {
    yield new Key(name, "", { array: value.length === 0 ? "" : arrayPart(value.length - 1) });
    for (const [index, item] of value.entries()) yield* keysOf(name.child(arrayPart(index)), item ?? null, depth + 1);
  } else if (isPlainObject(value)) {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    if (members.length === 0 && depth > 0) yield new Key(name.child(EMPTY_MAP));
    // A parent without array metadata keeps members named like elements from being taken for an array.
    if (members.length > 0 && members.every(([part]) => arrayIndex(part) !== undefined)) yield new Key(name);
    for (const [part, member] of members) {
      yield* keysOf(part === DIRECTORY_VALUE ? name : name.child(part), member, depth + 1);
    }
  } else if (value !== undefined) yield scalarKey(name, value);
}

function scalarKey(name: KeyName, value: unknown): Key {
  if (value === null || value instanceof Uint8Array) return new Key(name, value);
  if (typeof value === "boolean") return new Key(name, value ? "1" : "0", { type: "boolean" });
  if (typeof value === "bigint") return new Key(name, String(value), { type: "long_long" });
  if (Number.isFinite(value)) return new Key(name, spell(value as number), { type: "double" });
  if (typeof value === "string") {
    return new Key(name, value, /^(?:true|false|[+-]?\.?\d[\w.+-]*)$/.test(value) ? { type: "string" } : undefined);
  }
  const kind = typeof value === "number" ? String(value) : `a ${Object.prototype.toString.call(value).slice(8, -1)}`;
  throw unfit(name.toString(), `is ${kind}, which no key can hold. Convert it to a string first`);
}

/** A whole number beyond 2^53 gets an exponent, because its plain digits would be read as a bigint. */
function spell(number: number): string {
  return Object.is(number, -0)
    ? "-0"
    : Math.abs(number) > Number.MAX_SAFE_INTEGER
      ? number.toExponential()
      : String(number);
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function unfit(key: string, reason: string): ElektraError {
  return new ElektraError(ErrorCode.Interface, `${key} ${reason}`, { module: "builder", key });
}
