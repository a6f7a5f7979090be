import { ConflictError, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { addressesOf } from "./addresses.js";
import { download, type Remote, remoteError, type Revision, sameContent } from "./download.js";
import { readSettings, secretInTable, type Settings } from "./settings.js";
import { isGuarded, movedOn, upload } from "./upload.js";

interface State {
  readonly settings: Settings;
  /** After a conflict the next get takes no 304, because an ETag made of size and time can outlast a change. */
  doubtsValidators?: boolean;
  /** Settles after the latest upload. Tasks that share a handle take turns, which protects them on any server. */
  lastUpload: Promise<unknown>;
}

interface Memo {
  readonly revision: Revision;
  /** In a set: the upload that was the latest when the revision was confirmed. */
  readonly confirmedAfter?: Promise<unknown>;
  /** From the commit to the end of a set: what a rollback has to put back. */
  readonly replaced?: Revision;
}

type Context = PhaseContext<State, Memo>;

function remoteOf({ state: { settings }, definition, source }: Context): Remote {
  const remote = { ...settings, ...addressesOf(settings, definition.lookup("system:/path")?.text ?? "") };
  source.location = remote.download.href;
  return remote;
}

/** The server's revision, if it has the content that the keys were read from. Some servers ignore If-Match. */
async function confirmBase(context: Context): Promise<Revision> {
  const { memo, state } = context;
  const remote = remoteOf(context);
  const now = await download(remote);
  if (memo && sameContent(now.content, memo.revision.content)) return now;
  state.doubtsValidators = true;
  throw movedOn(remote);
}

function inTurn(state: State, step: () => Promise<void>): Promise<void> {
  const result = state.lastUpload.then(step);
  state.lastUpload = result.catch(() => undefined);
  return result;
}

function storedSecret(config: KeySet): string | undefined {
  return ["password", "token"].find((name) => config.lookup(`/${name}`)?.text);
}

/** Keeps a mountpoint's file on an HTTP server. */
const curlget: Plugin = definePlugin<State, Memo>({
  name: "curlget",
  description: "Downloads and uploads a file over HTTP",
  placements: ["getresolver", "setresolver", "commit", "rollback"],

  open({ config, settings, warn }) {
    const secret = storedSecret(config);
    if (secret !== undefined) warn(secretInTable(secret));
    return { settings: readSettings(settings(config)), lastUpload: Promise.resolve() };
  },

  checkconf(config, { settings }) {
    const secret = storedSecret(config);
    if (secret !== undefined) throw secretInTable(secret);
    readSettings(settings(config));
  },

  async get(_keys, context) {
    const { memo, source, state } = context;
    const known = memo?.revision;
    const revision = await download(remoteOf(context), state.doubtsValidators ? undefined : known);
    state.doubtsValidators = false;
    source.unchanged = known !== undefined && sameContent(known.content, revision.content);
    source.content = revision.content;
    context.memo = { revision };
  },

  async set(_keys, context) {
    const confirmedAfter = context.state.lastUpload;
    await confirmedAfter;
    context.memo = { revision: await confirmBase(context), confirmedAfter };
  },

  async commit(_keys, context) {
    const { memo, phase, source, state } = context;
    if (!memo) return;
    if (phase === "postcommit") context.memo = { revision: memo.revision };
    if (phase !== "commit" || sameContent(source.content, memo.revision.content)) return;
    const remote = remoteOf(context);
    const isConfirmed = isGuarded(remote, memo.revision) && memo.confirmedAfter === state.lastUpload;
    await inTurn(state, async () => {
      const base = isConfirmed ? memo.revision : await confirmBase(context);
      await upload(remote, base, source.content);
      context.memo = { revision: { content: source.content }, replaced: base };
    });
  },

  async error(_keys, context) {
    const replaced = context.memo?.replaced;
    if (!replaced) return;
    const remote = remoteOf(context);
    try {
      await inTurn(context.state, async () => upload(remote, await confirmBase(context), replaced.content));
    } catch (cause) {
      const why =
        cause instanceof ConflictError
          ? "Someone else has written since"
          : (cause as Error).message.split("\n", 1).join("");
      throw remoteError(remote, `The set failed, but its upload could not be undone. ${why}`, cause);
    }
  },

  watch({ settings }, notify) {
    const timer = setInterval(notify, settings.poll);
    return () => {
      clearInterval(timer);
    };
  },
});

export default curlget;
