import { arrayIndex, arrayPart } from "@elektra/core";
import { type Path, pathText, ROOT_PATH } from "./paths.js";
import { MASK } from "./secrecy.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Arrays and plain objects. Whatever else a schema makes, such as a URL, is one value. */
function membersOf(value: unknown): [part: string, value: unknown][] | undefined {
  if (Array.isArray(value)) return value.map((item: unknown, index) => [arrayPart(index), item]);
  if (typeof value !== "object" || value === null) return undefined;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object) ? Object.entries(value) : undefined;
}

function rebuild(model: unknown, members: readonly (readonly [string, unknown])[]): object {
  return Array.isArray(model) ? members.map(([, value]) => value) : Object.fromEntries(members);
}

/** A frozen copy, which shows no secret to `console.log`. */
export function freeze(value: unknown, isSecret: ((path: Path) => boolean) | undefined, path = ROOT_PATH): unknown {
  const members = membersOf(value);
  if (!members) return value;
  for (const member of members) member[1] = freeze(member[1], isSecret, isSecret && path.child(member[0]));
  const copy = rebuild(value, members);
  const isHidden = (part: string): boolean => isSecret?.(path.child(part)) === true;
  if (isSecret && members.some(([part]) => isHidden(part))) {
    const shown = rebuild(
      value,
      members.map(([part, member]) => [part, isHidden(part) ? MASK : member]),
    );
    Object.defineProperty(copy, INSPECT, { value: () => shown });
  }
  return Object.freeze(copy);
}

export function masked(value: unknown, isSecret: (path: Path) => boolean, path: Path): unknown {
  if (value !== undefined && isSecret(path)) return MASK;
  const members = membersOf(value)?.map(
    ([part, member]) => [part, masked(member, isSecret, path.child(part))] as const,
  );
  return members ? rebuild(value, members) : value;
}

export function valueAt(value: unknown, path: Path): unknown {
  return path.parts.reduce<unknown>((holder, part) => {
    if (Array.isArray(holder)) return holder[arrayIndex(part) ?? -1] as unknown;
    return typeof holder === "object" && holder && Object.hasOwn(holder, part) ? Reflect.get(holder, part) : undefined;
  }, value);
}

/** The deepest paths at which two snapshots differ. */
export function differences(before: unknown, after: unknown, path = ROOT_PATH): string[] {
  const [old, now] = [before, after].map((value) => membersOf(value));
  if (!old || !now || Array.isArray(before) !== Array.isArray(after))
    return process.getBuiltinModule("node:util").isDeepStrictEqual(before, after) ? [] : [pathText(path)];
  const [a, b] = [new Map(old), new Map(now)];
  return [...new Set([...a.keys(), ...b.keys()])].flatMap((part) =>
    differences(a.get(part), b.get(part), path.child(part)),
  );
}
