import { KeyName } from "@elektra/core";
import { isTerminal } from "./descriptors.js";
import { EXIT, Failure } from "./exit.js";
import type { Session } from "./session.js";
import { closest } from "./suggestions.js";

/** The failure for a name that is no key. `remedy` is for one that has keys below it, such as a JSON object's. */
export async function missingKey(
  session: Session,
  name: KeyName,
  message: string,
  { exitCode = EXIT.notFound, remedy }: { exitCode?: number; remedy?: string } = {},
): Promise<Failure> {
  const { all } = await session.read({ parents: [name], exact: true });
  if ((remedy ?? isTerminal(2)) && [...all.below(name)].some((key) => key.name.isBelow(name)))
    return new Failure(exitCode, `${message}\nThere are keys below it, ${remedy ?? "which kdb ls lists"}`);
  const meant = await meantName(session, name);
  return new Failure(exitCode, meant ? `${message}\nDid you mean ${meant.toString()}?` : message);
}

/**
 * A name that exists and is like this one, perhaps in another namespace. Only a terminal is told: scripts ask for
 * absent keys on purpose and compare the message, and the search opens mountpoints that they did not ask for.
 */
export async function meantName(session: Session, name: KeyName): Promise<KeyName | undefined> {
  if (!isTerminal(2)) return undefined;
  const mountpoints = (await session.database.table()).mounts.map((mount) => mount.name);
  const { parts } = follow(name, mountpoints);
  const guess = KeyName.of("cascading", [...parts, ...name.parts.slice(parts.length)]);
  const warned = session.warnings.length;
  const parents = [name.withNamespace("cascading"), guess];
  const { all } = await session.read({ parents, exact: true, onBroken: () => undefined });
  session.warnings.length = warned;

  const names = Array.from(all, (key) => key.name);
  const own = names.filter(({ namespace }) => namespace === name.namespace);
  const others = names.filter(({ namespace }) => namespace !== "spec" && namespace !== "default");
  // The very name in another namespace is a better guess than a similar one in this.
  for (const candidates of [others.filter((other) => name.withNamespace("cascading").contains(other)), own, others]) {
    const found = follow(name, candidates);
    if (found.parts.length < name.parts.length || !found.first) continue;
    const meant = KeyName.of(name.namespace === "cascading" ? "cascading" : found.first.namespace, found.parts);
    return meant.equals(name) ? undefined : meant;
  }
  return undefined;
}

/** Goes down the name for as long as some of `names` have each part, or one that is like it. */
function follow(name: KeyName, names: readonly KeyName[]): { parts: string[]; first: KeyName | undefined } {
  const parts: string[] = [];
  for (const [depth, typed] of name.parts.entries()) {
    const known = new Set(names.flatMap((other) => other.parts[depth] ?? []));
    // One index of an array is not a misspelling of another.
    const [part] = known.has(typed) ? [typed] : typed.startsWith("#") ? [] : closest(typed, known);
    if (part === undefined) break;
    parts.push(part);
    names = names.filter((other) => other.parts[depth] === part);
  }
  return { parts, first: names[0] };
}

/** For a key name whose namespace is misspelled, lacks its colon, or is missing. */
export function namespaceHint(text: string): string {
  const [, first = "", rest = ""] = /^(\w+):?\/?(.*)$/s.exec(text) ?? [];
  const [namespace] = closest(first, ["spec", "proc", "dir", "user", "system"]);
  const meant = namespace === undefined ? `/${text}` : `${namespace}:/${rest}`;
  return first === "" || meant === text || (!namespace && text.includes(":/")) || !isTerminal(2)
    ? ""
    : `\nDid you mean ${meant}?`;
}
