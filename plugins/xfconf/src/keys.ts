import { arrayIndex, arrayPart, ElektraError, ErrorCode, Key, type KeyName, type KeySet } from "@elektra/core";
import { keyError } from "@elektra/core/plugin";
import type { Value } from "./channel.js";

/** The keys of one property: a single one, or the elements of an array. */
export interface Holder {
  readonly name: KeyName;
  readonly isArray: boolean;
  readonly items: Key[];
}

/** What xfconfd allows between the slashes of a property's name. */
const PROPERTY_PART = /^[\w\-:.,[\]{}<>|]+$/;

export function refusal(name: KeyName, reason: string): ElektraError {
  return keyError(ErrorCode.Semantic, name, reason, { module: "xfconf" });
}

export function nameOf(property: string, parent: KeyName): KeyName {
  return property
    .split("/")
    .slice(1)
    .reduce((name, part) => name.child(part), parent);
}

export function keysOf(name: KeyName, value: Value): Key[] {
  if (typeof value === "string") return [new Key(name, value)];
  const array = new Key(name, "", { array: value.length > 0 ? arrayPart(value.length - 1) : "" });
  return [array, ...value.map((text, index) => new Key(name.child(arrayPart(index)), text))];
}

export function propertyOf(name: KeyName, parent: KeyName): string {
  return name.parts
    .slice(parent.parts.length)
    .map((part) => `/${part}`)
    .join("");
}

function checkKey(key: Key): void {
  if (typeof key.value !== "string" || /[\0\ud800-\udfff]/u.test(key.value))
    throw refusal(key.name, "is not plain text, which is all that xfconf can hold");
  const [foreign] = key.metaEntries().find(([name]) => name !== "array" && name !== "type") ?? [];
  if (foreign !== undefined)
    throw refusal(
      key.name,
      `has the metadata ${foreign}, which xfconf cannot hold. Put it on the key in spec:/ instead`,
    );
}

/** Sorts keys into properties, and refuses what no property can be. */
export function holdersOf(keys: KeySet, parent: KeyName): Map<string, Holder> {
  const holders = new Map<string, Holder>();
  for (const key of keys) {
    checkKey(key);
    const index = key.name.isBelow(parent) ? arrayIndex(key.name.baseName) : undefined;
    const name = index === undefined ? key.name : key.name.parent();
    const parts = name.parts.slice(parent.parts.length);
    if (parts.length === 0) throw refusal(key.name, "is the channel itself, which has no value. Use a name below it");
    if (!parts.every((part) => PROPERTY_PART.test(part)))
      throw refusal(key.name, "is no name for xfconf, which allows ASCII letters, digits and _ - : . , [ ] { } < > |");

    const property = propertyOf(name, parent);
    if (index === undefined && key.getMeta("array") === undefined) {
      holders.set(property, { name, isArray: false, items: [key] });
      continue;
    }
    if (keys.lookup(name)?.text) throw refusal(name, "is an array, and so cannot have a value of its own");
    const known = holders.get(property);
    const array = known?.isArray ? known : { name, isArray: true, items: [] };
    holders.set(property, array);
    if (index === undefined) continue;
    if (index !== array.items.length)
      throw refusal(key.name, `leaves a gap in its array. The next element is ${arrayPart(array.items.length)}`);
    array.items.push(key);
  }
  return holders;
}

export function valueOf({ isArray, items }: Holder): Value {
  return isArray ? items.map(({ text }) => text) : (items[0] as Key).text;
}
