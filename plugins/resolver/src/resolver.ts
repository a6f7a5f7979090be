import { dirname } from "node:path";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { isCurrent, readCommitted } from "./committed.js";
import { ioError, movedOn, resourceError } from "./failures.js";
import { linkChain } from "./links.js";
import { locate } from "./locate.js";
import { spareRoot } from "./places.js";
import { type Revision, sameContent } from "./revision.js";
import type { Transaction } from "./transaction.js";

interface Memo extends Revision {
  /** Present from the start of a set to its end. */
  readonly transaction?: Transaction;
}

type Context = PhaseContext<PluginContext, Memo>;

/** A service's home or working directory often is one that it may not enter. Then it has no keys there. */
function codesForAbsence({ parent, definition }: Context): string[] {
  const isPersonal = parent.namespace === "user" || parent.namespace === "dir";
  return isPersonal && !definition.lookup("system:/path/exact") ? ["ENOTDIR", "EACCES"] : ["ENOTDIR"];
}

async function writing(file: string, step: () => Promise<void>): Promise<void> {
  await step().catch((error: unknown) => {
    throw ioError("write", file, error);
  });
}

function contentToStore({ source }: Context, transaction: Transaction): Uint8Array | undefined {
  return source.blank && transaction.isDisposable ? undefined : source.content;
}

/** Finds a mountpoint's file, reads it, and replaces it under a lock. */
const resolver: Plugin = definePlugin<PluginContext, Memo>({
  name: "resolver",
  description: "Finds, locks and safely replaces files",
  aliases: ["resolver_fm_hpu_b", "wresolver"],
  provides: ["resolver"],
  placements: ["getresolver", "setresolver", "commit", "rollback"],
  open: (context) => context,

  async get(_keys, context) {
    const { memo, source } = context;
    const { file, isTrusted } = locate(context);
    source.location = file;
    let revision: Revision;
    try {
      revision = isTrusted
        ? { file, content: undefined }
        : await readCommitted(file, memo, codesForAbsence(context), context);
    } catch (error) {
      throw ioError("read", file, error);
    }
    source.unchanged = memo?.file === file && sameContent(memo.content, revision.content);
    context.memo = source.unchanged ? { ...revision, content: memo?.content } : revision;
    source.content = context.memo.content;
    source.isCurrent = (): boolean => isCurrent(revision, codesForAbsence(context));
  },

  async set(_keys, context) {
    const { memo, source } = context;
    const place = locate({ ...context, warn: () => undefined });
    const { file } = place;
    source.location = file;
    if (place.isTrusted?.() === false)
      throw resourceError("Will not write this file: it or its folder belongs to neither you nor root", file);
    // A file that was never read may be made, but not replaced.
    if (memo && memo.file !== file) throw movedOn(file);
    await writing(file, async () => {
      const transaction = new (await import("./transaction.js")).Transaction(place, context.operation, {
        spare: spareRoot(context.paths),
        warn: context.warn,
      });
      context.memo = { file, content: memo?.content, transaction };
      source.flush = () => writing(file, () => transaction.stage(contentToStore(context, transaction)));
      await transaction.begin(memo?.content);
    });
  },

  async commit(_keys, context) {
    if (!context.memo?.transaction) return;
    const { file, transaction } = context.memo;
    if (context.phase === "postcommit") {
      context.memo = { file, content: context.memo.content };
      await transaction.end("commit").catch((error: unknown) => {
        throw ioError("clean up after", file, error);
      });
      return;
    }
    await writing(file, async () => {
      const content = contentToStore(context, transaction);
      await transaction.commit(content);
      context.memo = { file, content, transaction };
    });
  },

  async error(_keys, { memo }) {
    if (!memo?.transaction) return;
    await memo.transaction.end("rollback").catch((error: unknown) => {
      throw ioError("restore", memo.file, error);
    });
  },

  // Watching the file itself would miss a rename over it, a link that is pointed elsewhere, and its creation.
  watch: (context, _notify, watchFolders) =>
    watchFolders(() => linkChain(locate({ ...context, warn: () => undefined }).file).map((path) => dirname(path))),
});

export default resolver;
