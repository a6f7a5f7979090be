import { ElektraError, ErrorCode } from "../errors.js";
import { arrayIndex } from "../names/array.js";
import { KeyName } from "../names/key-name.js";
import type { Key } from "./key.js";

/** Finds the key whose canonical name is `prefix`, such as `user:`, followed by `rest`. */
type Find = (rest: string, prefix?: string) => Key | undefined;

const SEARCH_ORDER = ["proc:", "dir:", "user:", "system:"];

/** The key that a canonical cascading name stands for. */
export function resolveCascading(path: string, find: Find): Key | undefined {
  const spec = find(path, "spec:");
  const found = spec ? followSpec(path, spec, find, new Set([path])) : search(path, SEARCH_ORDER, find);
  return found ?? find(path, "default:") ?? find(path) ?? (spec && defaultOf(spec));
}

/** The valid names that a `spec:/` key's overrides and fallbacks lead to. */
export function linkTargets(spec: Key): KeyName[] {
  return [...list(spec, "override"), ...list(spec, "fallback")].flatMap((link) => parseLink(link) ?? []);
}

function search(path: string, prefixes: readonly string[], find: Find): Key | undefined {
  for (const prefix of prefixes) {
    const key = find(path, prefix);
    if (key) return key;
  }
  return undefined;
}

function followSpec(path: string, spec: Key, find: Find, seen: Set<string>): Key | undefined {
  const prefixes = list(spec, "namespace").map((namespace) => `${namespace.replace(/:\/?$/, "")}:`);
  const unknown = prefixes.find((prefix) => !SEARCH_ORDER.includes(prefix) && prefix !== "default:");
  if (unknown !== undefined)
    throw faultySpec(spec, `lists ${unknown} as a namespace. Use proc, dir, user, system or default`);
  return (
    followLinks(spec, "override", find, seen) ??
    search(path, prefixes.length > 0 ? prefixes : SEARCH_ORDER, find) ??
    followLinks(spec, "fallback", find, seen)
  );
}

/** A link never leads to its target's default, which would hide every value that someone has set. */
function followLinks(spec: Key, kind: string, find: Find, seen: Set<string>): Key | undefined {
  for (const link of list(spec, kind)) {
    const target = parseLink(link)?.toString();
    if (target === undefined)
      throw faultySpec(spec, `has the ${kind} ${JSON.stringify(link)}, which is not a key name`);
    if (seen.has(target)) continue;
    seen.add(target);
    const found = target.startsWith("/") ? followCascadingLink(target, find, seen) : find(target);
    if (found) return found;
  }
  return undefined;
}

function followCascadingLink(path: string, find: Find, seen: Set<string>): Key | undefined {
  const spec = find(path, "spec:");
  return spec ? followSpec(path, spec, find, seen) : search(path, SEARCH_ORDER, find);
}

function defaultOf(spec: Key): Key | undefined {
  const value = spec.getMeta("default");
  if (value === undefined) return undefined;
  const key = spec.withName(spec.name.withNamespace("default"));
  key.value = value;
  return key.seal();
}

function list(spec: Key, name: string): string[] {
  return spec
    .metaEntries()
    .filter(([entry]) => entry.startsWith(`${name}/`) && arrayIndex(entry.slice(name.length + 1)) !== undefined)
    .map(([, value]) => value)
    .filter((value) => value !== "");
}

function parseLink(link: string): KeyName | undefined {
  try {
    return KeyName.parse(link);
  } catch {
    return undefined;
  }
}

function faultySpec(spec: Key, reason: string): ElektraError {
  const key = spec.name.toString();
  return new ElektraError(ErrorCode.Semantic, `${key} ${reason}`, { module: "core", key, ...spec.origin });
}
