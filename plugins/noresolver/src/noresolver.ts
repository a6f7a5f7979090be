import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { ConflictError, ElektraError, ErrorCode } from "@elektra/core";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import { definePlugin, type Plugin } from "@elektra/core/plugin";

interface Memo {
  readonly content: Buffer | undefined;
  /** Present while a commit can be rolled back. */
  readonly replaced?: Memo;
}

function access<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new ElektraError(ErrorCode.Resource, (cause as Error).message, { module: "noresolver", file, cause });
  }
}

function read(file: string): Buffer | undefined {
  return access(file, () => {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_FILE_BYTES))
      throw new Error("This is not a regular file of up to 256 MiB");
    return stats && readFileSync(file);
  });
}

function write(file: string, content: Uint8Array | undefined): void {
  access(file, () => {
    if (content) writeFileSync(file, content, { flush: true });
    else rmSync(file, { force: true });
  });
}

/** Reads and writes the mounted path as it stands: in place, and without a lock. */
const noresolver: Plugin = definePlugin<string, Memo>({
  name: "noresolver",
  description: "Uses the mounted path as it is given, with no lock and no atomic replacement",
  provides: ["resolver"],
  placements: ["getresolver", "setresolver", "commit", "rollback"],
  open: ({ definition }) => definition.lookup("system:/path")?.text ?? "",

  get(_keys, context) {
    context.memo = { content: read(context.state) };
    context.source.location = context.state;
    context.source.content = context.memo.content;
  },

  set(_keys, { source, state }) {
    source.location = state;
  },

  commit(_keys, context) {
    const { state: file, memo, source, phase } = context;
    if (phase === "postcommit") context.memo = { content: memo?.content };
    if (phase !== "commit") return;
    const current = read(file);
    if (current && memo?.content ? !current.equals(memo.content) : current !== memo?.content) {
      throw new ConflictError("The file changed after it was read. Read it again", { module: "noresolver", file });
    }
    context.memo = { content: source.content && Buffer.from(source.content), replaced: { content: current } };
    write(file, source.content);
  },

  error(_keys, { state, memo }) {
    if (memo?.replaced) write(state, memo.replaced.content);
  },
});

export default noresolver;
