import { existsSync, lstatSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { type ElektraError, ErrorCode, type Key, type KeyName, KeySet } from "@elektra/core";
import { keyError, type Source } from "@elektra/core/plugin";
import { byLocation, type Context, type Member, memberAt, type Memo, pinned } from "./members.js";
import type { Pattern } from "./pattern.js";
import { formatOf, misconfigured } from "./settings.js";

function refusal(name: KeyName, reason: string, file: string): ElektraError {
  return keyError(ErrorCode.Semantic, name, reason, { module: "multifile", file });
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function isSameFile(a: string, b: string): boolean {
  const [one, other] = [a, b].map((file) => statSync(file, { bigint: true, throwIfNoEntry: false }));
  return one !== undefined && one.ino === other?.ino && one.dev === other.dev;
}

/** Has the resolver lock the file and look for a conflict. A dry run locks nothing. */
export async function lock({ location, use }: Member, context: Context): Promise<Source> {
  const locked = context.memo?.locked;
  const source = locked?.get(location)?.source ?? { location };
  if (!locked || locked.has(location)) return source;
  const twin = [...locked.keys()].find((other) => isSameFile(other, location));
  if (twin !== undefined)
    throw refusal(use.parent, `is the same file as ${twin}. Set their keys one after the other`, location);
  locked.set(location, { use, source });
  await context.run(context.state.resolver, new KeySet(), { ...use, source });
  return source;
}

/** Why no file can be made at this path, if so. It would never be read. */
function obstacle(path: readonly string[], { folder, passedOver }: Memo, pattern: Pattern): string | undefined {
  const taken = existsSync(join(folder, ...path)) ? statSync(join(folder, ...path)) : undefined;
  if (passedOver.includes(path.join("/")) || taken?.isFile() === false)
    return `${path.join("/")} is not a regular file that can be trusted`;
  for (let depth = 1; depth < path.length; depth++) {
    const above = join(folder, ...path.slice(0, depth));
    const stats = lstatSync(above, { throwIfNoEntry: false });
    if (stats && !(pattern.isRecursive ? stats.isDirectory() : isFolder(above)))
      return `${above} is not a folder that is searched`;
  }
  return undefined;
}

/** The file that is to be made for a key: the first parts of its name that match the pattern and name no folder. */
function newMember(name: KeyName, memo: Memo, context: Context): Member {
  const { pattern } = context.state;
  const parts = name.parts.slice(context.parent.parts.length);
  const path = parts
    .map((_, at) => parts.slice(0, at + 1))
    .find((start) => pattern.matches(start) && !isFolder(join(memo.folder, ...start)));
  const reason = path
    ? obstacle(path, memo, pattern)
    : `below ${context.parent.toString()}, its name must start with a file's, which matches ${pattern.text}`;
  if (path && reason === undefined) {
    const member = memberAt(memo.folder, path.join("/"), context);
    const isAbove = context.parent.namespace === "dir" && memo.folder !== firstFolder(context);
    return isAbove ? pinned(member) : member;
  }
  throw refusal(name, `belongs to no file: ${String(reason)}`, memo.folder);
}

/** Where `dir:/` has the folder if it is not found above. */
function firstFolder({ paths, state }: Context): string {
  return resolve(join(paths.dir ?? ".", isAbsolute(state.path) ? "" : ".dir", state.path));
}

/** The files that are to be made for keys which belong to none yet. */
function newMembers(keys: Iterable<Key>, memo: Memo, context: Context): Member[] {
  const homeless = new KeySet(keys);
  for (const { use } of memo.members) homeless.cut(use.parent);
  const added: Member[] = [];
  for (let key = homeless.at(0); key; key = homeless.at(0)) {
    const member = newMember(key.name, memo, context);
    homeless.cut(member.use.parent);
    added.push(member);
  }
  return added;
}

/** Locks the files that the caller's changes are in, in the order of their paths. */
export async function lockChanged(memo: Memo, context: Context): Promise<void> {
  const changed = new KeySet(context.changes.map(({ before, after }) => (after ?? before) as Key));
  let added: Member[] = [];
  try {
    added = newMembers(changed, memo, context);
  } catch {
    // A filter may yet give the key another name. If none does, storing it fails in the same way.
  }
  for (const member of [...memo.members, ...added].sort(byLocation)) {
    // Should a filter undo the change, the file stays as it is.
    if (changed.below(member.use.parent).size > 0) (await lock(member, context)).content = member.content;
  }
}

function sameKeys(a: readonly Key[], b: readonly Key[]): boolean {
  return a.length === b.length && a.every((key, at) => key.equals(b[at] as Key));
}

/** Has the format make the new content of each file whose keys differ. Gives the files as they are to be. */
export async function storeMembers(keys: KeySet, memo: Memo, context: Context): Promise<Member[]> {
  const { state, run } = context;
  const stored: Member[] = [];
  for (const member of [...memo.members, ...newMembers(keys, memo, context)].sort(byLocation)) {
    const own = keys.below(member.use.parent);
    const wanted = Array.from(own, (key) => key.dup());
    if (sameKeys(wanted, member.keys)) {
      stored.push(member);
      continue;
    }
    // Usually it is locked already, but a filter may have changed a file in which the caller changed nothing.
    const source = await lock(member, context);
    source.content = member.content;
    const format = formatOf(state, member.path);
    await run(format, own, { ...member.use, config: state.config, source });
    if (source.content === member.content) throw misconfigured(`The option storage takes a format, not ${format}`);
    stored.push({ ...member, content: source.content, keys: wanted });
  }
  return stored;
}
