import { Key, type KeyName, type KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { isTerminal } from "./descriptors.js";
import { Failure } from "./exit.js";
import { meantName } from "./missing-key.js";
import type { Session } from "./session.js";

// What the commands that work on one key have in common.

export async function readKey(session: Session, text: string): Promise<Key | undefined> {
  const name = session.name(text);
  return (await session.read({ parents: [name], exact: true })).keys.lookup(name);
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
  const result = await session.update(
    { parents: [name], exact: true, unchecked: session.options.force },
    async (keys) => {
      const found = storedKey(keys, name);
      if (!found && session.isCascading(name)) throw await ambiguous(session, name);
      const key = found ?? new Key(name);
      change(key);
      keys.append(key);
      return { key, isNew: !found };
    },
  );
  const changes = session.written.flatMap((source) => source.changes);
  return { ...result, isSecret: [result.key, ...changes.flatMap(({ after }) => after ?? [])].some(isSecret) };
}

async function ambiguous(session: Session, name: KeyName): Promise<Failure> {
  const lines = ["Aborting: A cascading write to a non-existent key is ambiguous."];
  const meant = await meantName(session, name);
  if (meant) lines.push(`Did you mean ${meant.toString()}?`);
  if (isTerminal(2)) lines.push(`A new key needs a namespace, as in user:${name.toString()}`);
  return new Failure(12, lines.join("\n"));
}
