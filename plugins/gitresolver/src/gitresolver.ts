import { dirname, join } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext, type Source } from "@elektra/core/plugin";
import { type Base, commitFile, conclude, current, expectedTip, type OpenCommit } from "./commits.js";
import { type Branch, findBranch, findEntry, findRepository, HEADS, type Repository } from "./repository.js";

interface State {
  readonly branch: string | undefined;
  readonly byHead: boolean;
  readonly checkout: boolean;
  /** Where a move of the branch shows, as of the latest get. */
  folders: string[];
}

interface Memo {
  readonly file: string;
  /** Undefined if the file has no branch, and then `failure` says why. */
  readonly base: Base | undefined;
  readonly failure?: ElektraError;
  readonly content: Uint8Array | undefined;
  /** The file in the working tree, which may differ from the branch's. */
  readonly onDisk: Uint8Array | undefined;
  /** Present during a set that also writes the working tree's file. */
  readonly working?: Source;
  /** Present from the commit to the end of the set. */
  readonly made?: OpenCommit;
}

type Context = PhaseContext<State, Memo>;

function fault(code: ErrorCode, reason: string, file?: string): ElektraError {
  return new ElektraError(code, reason, { module: "gitresolver", file });
}

function open({ config, warn }: PluginContext): State {
  const tracking = config.lookup("/tracking")?.text ?? "head";
  if (tracking !== "head" && tracking !== "object")
    throw fault(ErrorCode.Installation, `The option tracking takes head or object, not ${JSON.stringify(tracking)}`);
  if (config.lookup("/pull"))
    warn(fault(ErrorCode.Installation, "gitresolver never contacts a remote. Run git pull, and drop the option pull"));
  const branch = config.lookup("/branch")?.text;
  return { branch, byHead: tracking === "head", checkout: !!config.lookup("/checkout"), folders: [] };
}

/** The resolver finds the file, and writes it in the working tree. The reference `resolver` is this plugin. */
function resolve(keys: KeySet, { run }: Context, source: Source): Promise<void> {
  return run("resolver_fm_hpu_b", keys, { id: "git", source });
}

function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** The file's repository and branch, or why a set must fail. An absent file needs no repository. */
async function locate(
  file: string,
  working: Source,
  { exec, state, parent, definition, warn }: Context,
): Promise<(Branch & { repository: Repository }) | ElektraError> {
  try {
    const repository = await findRepository(file, exec);
    if (repository) return { ...(await findBranch(repository, state.branch)), repository };
    const outside = "The file is in no Git repository. Run git init, or mount it without -R";
    if (working.content) throw fault(ErrorCode.Resource, outside, file);
    return fault(ErrorCode.Resource, outside, file);
  } catch (error) {
    // Whichever repository happens to be around the working directory must not break a get.
    if (parent.namespace !== "dir" || definition.lookup("system:/path/exact") || !(error instanceof ElektraError))
      throw error;
    if (working.content) warn(error);
    return error;
  }
}

async function read(file: string, working: Source, context: Context): Promise<Memo> {
  const { memo } = context;
  const place = await locate(file, working, context);
  const onDisk = working.content;
  if (place instanceof ElektraError) return { file, base: undefined, failure: place, content: undefined, onDisk };
  const { repository, ref, tip } = place;
  if (memo?.base?.repository.path === repository.path && memo.base.tip === tip)
    return { file, base: { repository, ref, tip, entry: memo.base.entry }, content: memo.content, onDisk };
  const entry = await findEntry(repository, tip);
  const content = entry && (await repository.git.bytes(["cat-file", "blob", entry.blob]));
  return { file, base: { repository, ref, tip, entry }, content, onDisk };
}

async function commit(keys: KeySet, context: Context, memo: Memo, base: Base): Promise<void> {
  const { content, blank, secret } = context.source;
  if (!content || isSame(content, memo.content) || (blank && !memo.content)) return;
  // The file goes first: its lock then keeps other writers from seeing it differ from the branch.
  if (memo.working) await resolve(keys, context, Object.assign(memo.working, { content, secret }));
  context.memo = { ...memo, made: await commitFile(base, content, context.state.byHead) };
}

/** Reads a file from a branch, and makes a commit of each set. */
const gitresolver: Plugin = definePlugin<State, Memo>({
  name: "gitresolver",
  description: "Reads a file from a Git branch, and commits each change",
  provides: ["resolver"],
  placements: ["getresolver", "setresolver", "commit", "rollback"],
  open,

  async get(keys, context) {
    const { memo, source, state } = context;
    const working: Source = {};
    await resolve(keys, context, working).finally(() => (source.location = working.location));
    const { file, base, content } = (context.memo = await read(working.location as string, working, context));
    state.folders = base
      ? ["", "reftable", dirname(base.ref)].map((folder) => join(base.repository.common, folder))
      : [dirname(file)];
    source.location = base ? `${file}@${base.ref.slice(HEADS.length)}` : file;
    source.content = content;
    source.unchanged = working.unchanged && memo?.base?.ref === base?.ref && memo?.base?.tip === base?.tip;
  },

  async set(keys, context) {
    const { memo, state } = context;
    if (!memo?.base) throw memo?.failure as ElektraError;
    const { branch } = await current(memo.base, state.byHead);
    if (!state.checkout || branch.worktree !== memo.base.repository.git.folder) return;
    const working: Source = { location: memo.file, content: memo.onDisk };
    context.memo = { ...memo, working };
    await resolve(keys, context, working);
    if (memo.onDisk && !isSame(memo.onDisk, memo.content)) {
      // Another writer may have been between its file and its commit. It has let go of the lock by now.
      await current(memo.base, state.byHead);
      throw fault(ErrorCode.Resource, "The file has uncommitted changes. Commit or stash them first", memo.file);
    }
  },

  async commit(keys, context) {
    const { memo, phase, source } = context;
    if (!memo?.base) return;
    if (phase === "commit") return commit(keys, context, memo, memo.base);
    const { file, base, working, made } = memo;
    context.memo = {
      file,
      base: made ? { ...base, tip: expectedTip(made.base), entry: made.entry } : base,
      content: made ? source.content : memo.content,
      onDisk: working ? working.content : memo.onDisk,
    };
    try {
      if (made) await conclude(made, "kept");
    } finally {
      if (working) await resolve(keys, context, working);
    }
  },

  async error(keys, context) {
    const { working, made } = context.memo ?? {};
    try {
      if (made) await conclude(made, "abandoned");
    } finally {
      if (working) await resolve(keys, context, working);
    }
  },

  watch: (state, _notify, watchFolders) => watchFolders(() => state.folders),
});

export default gitresolver;
