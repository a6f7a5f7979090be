import type { Key, KeyChange, KeyName } from "@elektra/core";
import { diffKeys, ownKeys, readOnlyKeys } from "@elektra/core/internal";
import type { Participant } from "../operations/commit.js";
import { isMove, isSameState } from "./key-states.js";
import { extend, holdsAny, type Patch } from "./patch.js";
import { isSecretChange, type SourceLog } from "./source-log.js";
import { storedKeys } from "./stored-keys.js";

/** Works out what a set does to one source, and returns the function that puts that on record. */
export async function stepOf(
  { part, run }: Participant,
  secrets: readonly Key[],
  covers: (name: KeyName) => boolean,
): Promise<(log: SourceLog) => void> {
  const { mount, base } = part;
  const { content, blank = false, secret = base.secret } = run.source;
  const [before, after] = await Promise.all([
    storedKeys(mount, base),
    storedKeys(mount, { ...base, keys: part.keys, memos: run.memos, content }),
    // A plugin may be able to write what it cannot read, as with a public key.
  ]).catch(() => [ownKeys(base.keys), ownKeys(part.keys)] as const);

  const secretNames = new Set(secrets.map(({ name }) => name.toString()));
  const requested = new Set(part.changes.map(({ name }) => name.toString()));
  const secretTexts = new Set(secrets.flatMap(({ value }) => (typeof value === "string" && value ? [value] : [])));
  // A format may file a secret under another name, such as the next line's.
  const isStray = (key: Key | undefined): boolean =>
    typeof key?.value === "string" && !requested.has(key.name.toString()) && secretTexts.has(key.value);
  const marked = ({ name, before, after }: KeyChange): KeyChange => {
    const isHidden = secret || secretNames.has(name.toString()) || isStray(before) || isStray(after);
    const mark = (key: Key | undefined): Key | undefined => (isHidden ? key?.dup().setMeta("secret", "1") : key);
    return { name, before: mark(before), after: mark(after) };
  };
  const moved = new Set(part.changes.filter(isMove).map(({ name }) => name.toString()));
  const isWhole = part.changes.every(({ name }) => covers(name));
  const changes = diffKeys(before, after)
    .filter((change) => moved.has(change.name.toString()) || !isSameState(change.before, change.after))
    .filter(({ name }) => isWhole || covers(name))
    .map(marked);

  // Between two edits of one set, or in a piece that is laid out anew, there may be a secret that did not change.
  const isClearOfSecrets = secrets.length === 0 || (part.changes.length === 1 && !part.changes.some(isRearrangement));
  const keepsBytes = isWhole && !secret && isClearOfSecrets && !changes.some(isSecretChange);
  const earlier = readOnlyKeys(before);
  const secretValues = secrets.flatMap(({ name }) => earlier.lookup(name)?.value ?? []);
  const patchAfter = (patch: Patch | undefined): Patch | undefined => {
    const next = content && keepsBytes ? extend(patch, base.content, content, blank) : undefined;
    return next && !holdsAny(next, secretValues) ? next : undefined;
  };

  return (log) => {
    log.begin(content !== undefined && !base.content);
    const wasExposed = secrets.filter(({ name }) => log.hide(name)).length > 0;
    for (const change of changes) log.add(change);
    log.patch = wasExposed ? undefined : patchAfter(log.patch);
  };
}

function isRearrangement({ before, after }: KeyChange): boolean {
  return !!after && ["order", "tomltype"].some((entry) => before?.getMeta(entry) !== after.getMeta(entry));
}
