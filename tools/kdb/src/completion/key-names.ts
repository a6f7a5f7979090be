import { KeyName } from "@elektra/core";
import type { Session } from "../session.js";

export const ROOTS = (["spec", "proc", "dir", "user", "system"] as const).map((namespace) => KeyName.of(namespace));

/** The parts of a name that have been typed in full, with their last slash, and the one that has been started. */
export function splitTyped(text: string): [whole: string, started: string] {
  const [, whole = "", started = ""] = /^((?:(?:\\.|[^\\/])*\/)*)(.*)$/s.exec(text) ?? [];
  return [whole, started];
}

/** The names one level on, spelled as `text` begins. One that has keys below it ends in a slash. */
export async function nextNames(session: Session, text: string): Promise<string[]> {
  const [whole] = splitTyped(text);
  if (whole === "" && session.options.file !== undefined) return text === "" ? ["/"] : namesAfter(session, "");
  if (whole !== "") return namesAfter(session, whole);
  return ["/", ...ROOTS.map(String), ...Array.from(session.profile.bookmarks().keys(), (name) => `+${name}/`)];
}

/** Mountpoints further down are named but not opened, because they may be slow or ask for a password. */
async function namesAfter(session: Session, whole: string): Promise<string[]> {
  const parent = session.name(whole);
  const { all } = await session.read({ parents: [parent], exact: true, onBroken: () => undefined });
  const depth = parent.parts.length;
  const top = KeyName.of("cascading");
  const found = new Set<string>();
  const add = (name: KeyName, isMountpoint: boolean): void => {
    if (!name.isBelow(parent)) return;
    const slash = isMountpoint || name.parts.length > depth + 1 ? "/" : "";
    found.add(whole + top.child(name.parts[depth] as string).relativeTo(top) + slash);
  };
  for (const { name } of all) add(name, false);
  for (const { name } of (await session.database.table()).mounts) add(name, true);
  return [...found];
}
