import { arrayIndex, ElektraError, type Key, type KeyName, type KeySet } from "@elektra/core";
import { partGlob } from "@elektra/core/plugin";
import { type Neighbour, neighbourOf } from "@elektra/core/rules";

export interface Surroundings {
  readonly keys: KeySet;
  readonly parent: KeyName;
}

/** A key whose value is not as it must be. `expectation` follows its value and "but". */
export interface Fault {
  readonly key: Key;
  readonly expectation: string;
}

export const EXISTENCE = "must name an existing key";

/** Where one reference leads. */
export interface Link {
  readonly source: Key;
  readonly target: KeyName;
  /** The key directly below the target that carries a recursive reference on. */
  readonly next: Key | undefined;
}

/** The keys that hold the references of a key: itself, or its elements if it is an array. Empty ones refer to nothing. */
export function sourcesOf(holder: Key, keys: KeySet): Key[] {
  const last = holder.value || holder.getMeta("array");
  const isArray = typeof last === "string" && arrayIndex(last) !== undefined;
  const depth = holder.name.parts.length + 1;
  const isElement = ({ name }: Key): boolean => name.parts.length === depth && arrayIndex(name.baseName) !== undefined;
  return (isArray ? [...keys.below(holder.name).filter(isElement)] : [holder]).filter(({ value }) => value);
}

/** Follows each reference of a key one step. */
export function linksOf(holder: Key, isRecursive: boolean, around: Surroundings): (Link | Fault)[] {
  const restrictions = restrictionsOf(holder);
  const tests = restrictions.map((pattern) => patternTest(pattern, holder.name, around));
  return sourcesOf(holder, around.keys).map((source) => {
    const link = follow(source, holder, isRecursive, around);
    if (tests.length > 0 && !tests.some((test) => link && test(link.target))) {
      const patterns = restrictions.filter((pattern) => pattern !== "").map((pattern) => JSON.stringify(pattern));
      const expectation = `${EXISTENCE} that matches ${patterns.join(" or ")}`;
      return { key: source, expectation: patterns.length > 0 ? expectation : "must be empty" };
    }
    return link ?? { key: source, expectation: EXISTENCE };
  });
}

function follow(source: Key, holder: Key, isRecursive: boolean, around: Surroundings): Link | undefined {
  if (typeof source.value !== "string") return undefined;
  const text = source.value;
  // libelektra reads a lone recursive reference as if it were the first element of an array.
  const starts = isRecursive && source === holder ? [source.name, source.name.child("#0")] : [source.name];
  for (const start of starts) {
    const neighbour = validNeighbour(start, text, around);
    const next = isRecursive ? neighbour?.find(holder.name.baseName) : undefined;
    const target = neighbour?.find()?.name ?? next?.name.parent();
    if (target) return { source, target, next };
  }
  return undefined;
}

function validNeighbour(from: KeyName, text: string, around: Surroundings): Neighbour | undefined {
  try {
    return neighbourOf(from, text, around);
  } catch (error) {
    if (error instanceof ElektraError) return undefined;
    throw error;
  }
}

function restrictionsOf(holder: Key): string[] {
  const list = "check/reference/restrict";
  const own = holder.getMeta(list);
  if (own !== undefined && own !== "" && arrayIndex(own) === undefined) return [own];
  const elements = holder
    .metaEntries()
    .filter(([name]) => name.startsWith(`${list}/`) && arrayIndex(name.slice(list.length + 1)) !== undefined)
    .map(([, pattern]) => pattern);
  return elements.length === 0 && own !== undefined ? [""] : elements;
}

function patternTest(text: string, from: KeyName, around: Surroundings): (name: KeyName) => boolean {
  const { name: pattern, isRelative } = validNeighbour(from, text, around) ?? {};
  if (!pattern) return () => false;
  const isOpen = pattern.baseName === "__";
  const parts = isOpen ? pattern.parts.slice(0, -1) : pattern.parts;
  // What a relative pattern takes from the key's own name is meant literally.
  const differing = isRelative ? parts.findIndex((part, at) => part !== from.parts[at]) : 0;
  const tests = parts.map((part, at) =>
    differing < 0 || at < differing ? (other: string) => other === part : partGlob(part),
  );
  const namespace = isRelative || pattern.namespace === "cascading" ? undefined : pattern.namespace;
  return (name) =>
    name.namespace === (namespace ?? name.namespace) &&
    (isOpen ? name.parts.length >= tests.length : name.parts.length === tests.length) &&
    tests.every((test, at) => test(name.parts[at] as string));
}
