import { arrayIndex, ElektraError, ErrorCode, type Key, type KeyName, type KeySet } from "@elektra/core";
import { DIRECTORY_VALUE, EMPTY_MAP } from "@elektra/core/format";
import { effectiveSize, type Place, ruling, sizeFrom, sizeOf } from "./survey.js";

/** A way in which the keys do not have the specified structure. */
export interface Fault {
  readonly name: KeyName;
  /** The metadata that is broken, or `#` for a child of an array that is no element. */
  readonly rule: string;
  readonly error: ElektraError;
}

function fault(name: KeyName, reason: string, spec: KeyName, rule: string, at: Key | undefined): Fault {
  const key = name.toString();
  const details = { module: "spec", key, note: `required by ${spec.toString()} (${rule})`, ...at?.origin };
  return { name, rule, error: new ElektraError(ErrorCode.Semantic, `${key} ${reason}`, details) };
}

/** Whether the place has a key, keys below it as a JSON object has, a default, or a link that leads to a key. */
export function isFilled(place: Place, keys: KeySet): boolean {
  return !!place.witness || !!ruling(place, "default") || !!keys.lookup(place.name);
}

/** An array replaces a longer one behind it, whose tail then is not part of the configuration. */
export function isCutOff({ parent, name }: Place): boolean {
  if (!parent) return false;
  const index = arrayIndex(name.baseName);
  return (index !== undefined && !!parent.arrays && index >= effectiveSize(parent)) || isCutOff(parent);
}

function* boundFaults(place: Place): Generator<Fault> {
  for (const rule of ["array/min", "array/max"]) {
    const bound = ruling(place, rule);
    const limit = sizeOf(bound?.value);
    if (!bound || limit === undefined) continue;
    // Removing the last element leaves `array` as it was. The element is gone, unless a default stands in for it.
    const hasDefaults = place.rules.some(({ children }) => children.get("#")?.key?.getMeta("default") !== undefined);
    const measure = rule === "array/min" && !hasDefaults ? "filled" : "size";
    const sizes = place.arrays?.map(({ key }, at, all) => ({ key, size: sizeFrom(all.slice(at), measure) }));
    for (const { key, size } of sizes ?? [{ key: bound.spec, size: effectiveSize(place) }]) {
      const namespace = sizes ? key.name.namespace : "cascading";
      if (rule === "array/min" ? size >= limit : size <= limit) continue;
      const reason = `has ${size} ${size === 1 ? "element" : "elements"}, but must have at ${rule === "array/min" ? "least" : "most"} ${limit}`;
      yield fault(place.name.withNamespace(namespace), reason, bound.spec.name, rule, key);
    }
  }
}

export function* faultsOf(place: Place, keys: KeySet): Generator<Fault> {
  const { name, parent, witness } = place;
  const required = ruling(place, "require");
  if (required && !isFilled(place, keys) && !isCutOff(place))
    yield fault(name, "is missing", required.spec.name, "require", required.spec);
  yield* boundFaults(place);

  const elements = parent?.rules.find(({ children }) => children.has("#"))?.children.get("#");
  if (elements && witness && place.rules.length === 0 && ![DIRECTORY_VALUE, EMPTY_MAP].includes(name.baseName)) {
    const reason = "is in an array, but is not an element such as #0";
    yield fault(name.withNamespace(witness.name.namespace), reason, elements.name, "#", witness);
  }
}
