import { Key, type KeyName, type KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { Failure } from "./exit.js";
import type { Session } from "./session.js";

// What the commands that work on one key have in common.

export async function readKey(session: Session, text: string): Promise<Key | undefined> {
  const name = session.name(text);
  return (await session.read({ parents: [name], exact: true })).keys.lookup(name);
}

/** A line for the message about a name that is no key, such as a JSON object's, if there are keys below it. */
export async function childrenHint(session: Session, name: KeyName, remedy: string): Promise<string> {
  const { all } = await session.read({ parents: [name], exact: true });
  return [...all.below(name)].some((key) => key.name.isBelow(name)) ? `\nThere are keys below it, ${remedy}` : "";
}

/** The key that a name stands for, unless that is only a default. */
export function storedKey(keys: KeySet, name: KeyName): Key | undefined {
  const key = keys.lookup(name);
  return key?.name.namespace === "default" ? undefined : key;
}

/** Changes a key, which is made first if its name has a namespace. */
export async function changeKey(
  session: Session,
  name: KeyName,
  change: (key: Key) => void,
): Promise<{ key: Key; isNew: boolean; isSecret: boolean }> {
  const result = await session.update({ parents: [name], exact: true, unchecked: session.options.force }, (keys) => {
    const found = storedKey(keys, name);
    if (!found && session.isCascading(name))
      throw new Failure(12, "Aborting: A cascading write to a non-existent key is ambiguous.");
    const key = found ?? new Key(name);
    change(key);
    keys.append(key);
    return { key, isNew: !found };
  });
  const changes = session.written.flatMap((source) => source.changes);
  return { ...result, isSecret: [result.key, ...changes.flatMap(({ after }) => after ?? [])].some(isSecret) };
}
