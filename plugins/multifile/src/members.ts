import { existsSync } from "node:fs";
import { join } from "node:path";
import { ElektraError, ErrorCode, Key, type KeyName, KeySet } from "@elektra/core";
import type { PhaseContext, PluginUse, Source } from "@elektra/core/plugin";
import { scan } from "./scan.js";
import type { Settings } from "./settings.js";

export interface State extends Settings {
  /** Where the latest get found the folder. */
  folder?: string;
}

/** One revision of one file. */
export interface Member {
  /** From the folder, with `/` between its names. */
  readonly path: string;
  readonly location: string;
  /** How the resolver and the format are run for it. */
  readonly use: PluginUse & { readonly parent: KeyName };
  readonly content: Uint8Array | undefined;
  /** What the format read or last wrote. */
  readonly keys: readonly Key[];
}

export interface Memo {
  readonly folder: string;
  /** In the order of their paths. */
  readonly members: readonly Member[];
  /** The paths of files that are not read, because they are not trusted. */
  readonly passedOver: readonly string[];
  /** What the resolver has for each file that is locked, by location. Present from the start of a set to its end. */
  readonly locked?: Map<string, { readonly use: PluginUse; readonly source: Source }>;
}

export type Context = PhaseContext<State, Memo>;

export function byLocation(a: { location: string }, b: { location: string }): number {
  return a.location < b.location ? -1 : 1;
}

export function memberAt(folder: string, path: string, { parent, definition, state }: Context): Member {
  const own = new KeySet(definition).append(new Key("system:/path", join(state.path, path)));
  const use = { id: path, parent: path.split("/").reduce((name, part) => name.child(part), parent), definition: own };
  return { path, location: join(folder, path), use, content: undefined, keys: [] };
}

/** The resolver knows where each namespace has its files. It tells that before it objects that a folder is no file. */
async function findFolder(context: Context): Promise<{ folder: string; exists: boolean }> {
  const { state, definition, run } = context;
  const source: Source = {};
  const own = new KeySet(definition).append(new Key("system:/path", state.path.replace(/(?<=.)\/+$/, "")));
  const exists = await run(state.resolver, new KeySet(), { id: "", definition: own, source }).then(
    () => source.content !== undefined,
    (error: unknown) => {
      if (source.location === undefined) throw error;
      return true;
    },
  );
  return { folder: source.location as string, exists };
}

function listFiles(folder: string, { state }: Context): string[] {
  try {
    return scan(folder, state.pattern).files.map((names) => names.join("/"));
  } catch (cause) {
    const reason =
      (cause as NodeJS.ErrnoException).code === "ENOTDIR"
        ? "This is not a folder. Mount its folder, with the file's name as the pattern"
        : `Could not list the folder: ${(cause as Error).message}. Check its owner and mode`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "multifile", file: folder, cause });
  }
}

/** Undefined for a file that the resolver passes over, because it does not trust it. */
async function readMember(member: Member, context: Context): Promise<Member | undefined> {
  const source: Source = {};
  await context.run(context.state.resolver, new KeySet(), { ...member.use, source });
  if (source.location === member.location) return { ...member, content: source.content };
  if (existsSync(member.location)) return undefined;
  return readMember(pinned(member), context);
}

/** In dir:/, a new file would go below the working directory, and from there hide the folder that was found above. */
export function pinned(member: Member): Member {
  const definition = new KeySet([new Key("system:/path", member.location), new Key("system:/path/exact", "true")]);
  return { ...member, use: { ...member.use, id: member.location, definition } };
}

/** Has the resolver read each file that the folder has now. */
export async function readMembers(context: Context): Promise<Memo> {
  const { state, source } = context;
  const { folder, exists } = await findFolder(context);
  source.location = state.folder = folder;
  const members: Member[] = [];
  const passedOver: string[] = [];
  for (const path of exists ? listFiles(folder, context) : []) {
    const member = await readMember(memberAt(folder, path, context), context);
    if (member) members.push(member);
    else passedOver.push(path);
  }
  return { folder, members: members.sort(byLocation), passedOver };
}
