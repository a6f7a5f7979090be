import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext, type Source } from "@elektra/core/plugin";
import { TaggedFile } from "./block.js";
import { readWithFileLines } from "./lines.js";

interface State {
  readonly identifier: string;
  /** Where the latest get found the file. */
  file?: string;
}

interface Memo {
  readonly tagged: TaggedFile;
  /** The whole file as the resolver has it, from the start of a set to its end. */
  readonly whole?: Source;
}

type Context = PhaseContext<State, Memo>;

function open({ config }: PluginContext): State {
  const identifier = config.lookup("/identifier")?.text.trim() ?? "";
  if (!config.lookup("/module") && (identifier === "" || /[\r\n]/.test(identifier))) {
    const reason = "blockresolver needs one line of text that marks the block. Mount it with -c identifier=TEXT";
    throw new ElektraError(ErrorCode.Installation, reason, { module: "blockresolver" });
  }
  return { identifier };
}

/** The mountpoint's reference `resolver` is this plugin, so the real one goes by its alias. */
function resolve(keys: KeySet, { run }: Context, source: Source): Promise<void> {
  return run("resolver_fm_hpu_b", keys, { id: "block", source });
}

function wholeContent({ memo, source, changes, parent, state }: Context): Uint8Array | undefined {
  return memo?.tagged.withBlock(source.content ?? new Uint8Array(), (reason) => {
    const suspects = changes.filter(({ after }) => after);
    const culprit =
      suspects.find(({ after }) => typeof after?.value === "string" && after.value.includes(state.identifier)) ??
      (suspects.length === 1 ? suspects[0] : undefined);
    const key = (culprit?.name ?? parent).toString();
    const details = { module: "blockresolver", key, file: source.location };
    throw new ElektraError(ErrorCode.Semantic, `${key} cannot be stored: ${reason}`, details);
  });
}

/** Hands the resolver the file with the block as it is now. The same block gives the very same bytes. */
function updateWhole(context: Context, whole: Source & { block?: Uint8Array }): void {
  const { content, secret } = context.source;
  if (whole.content && whole.block === content) return;
  Object.assign(whole, { block: content, content: wholeContent(context), secret });
}

/** Gives the format the lines between two tags. The resolver reads, locks and replaces the whole file. */
const blockresolver: Plugin = definePlugin<State, Memo>({
  name: "blockresolver",
  description: "Mounts the lines between two tags of a file",
  provides: ["resolver"],
  placements: ["getresolver", "cachecheck", "setresolver", "postsetstorage", "commit", "rollback"],
  open,
  genconf: () => ({ comment: { identifier: "# elektra" } }),

  async get(keys, context) {
    const { memo, phase, source, state } = context;
    if (phase === "cachecheck") return readWithFileLines(keys, context, memo?.tagged.linesBefore ?? 0);
    const whole: Source = {};
    await resolve(keys, context, whole).finally(() => (source.location = state.file = whole.location));
    source.unchanged = whole.unchanged;
    context.memo =
      memo && whole.unchanged ? memo : { tagged: new TaggedFile(whole.content, state.identifier, state.file) };
    source.content = context.memo.tagged.block;
  },

  async set(keys, context) {
    const { memo, phase, source } = context;
    // A dry run has no commit, and must be refused too.
    if (phase === "poststorage") wholeContent(context);
    if (phase !== "resolver" || !memo) return;
    const whole: Source = { location: source.location };
    context.memo = { ...memo, whole };
    source.flush = async () => {
      updateWhole(context, whole);
      await whole.flush?.();
    };
    await resolve(keys, context, whole);
  },

  async commit(keys, context) {
    const { memo, phase, state } = context;
    if (!memo?.whole) return;
    const { whole } = memo;
    if (phase === "commit") updateWhole(context, whole);
    await resolve(keys, context, whole);
    if (phase === "postcommit")
      context.memo = { tagged: new TaggedFile(whole.content, state.identifier, whole.location) };
  },

  error: (keys, context) => context.memo?.whole && resolve(keys, context, context.memo.whole),

  watch: (state, _notify, watchFolders) =>
    watchFolders(() => {
      const { file = "" } = state;
      return [dirname(file), dirname(existsSync(file) ? realpathSync(file) : file)];
    }),
});

export default blockresolver;
