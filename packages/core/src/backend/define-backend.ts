import { ConflictError, ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { type Contract, definePlugin, type PhaseContext, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { News } from "./news.js";
import { type KeyEdit, applyEdits, type Snapshot, type Store, type Transaction } from "./store.js";
import { Watchers } from "./watchers.js";

interface State<Revision> {
  readonly store: Store<Revision>;
  readonly news: News<Revision>;
  readonly watchers: Watchers<Revision>;
}

interface Memo<Revision> {
  readonly snapshot: Snapshot<Revision>;
  /** The rest is known during a set only. */
  readonly edits?: readonly KeyEdit[];
  readonly transaction?: Transaction<Revision>;
  readonly committed?: Snapshot<Revision>;
}

type Context<Revision> = PhaseContext<State<Revision> | undefined, Memo<Revision>>;

/** A backend whose keys are on a server. */
export interface Backend<Revision> extends Omit<Contract, "placements"> {
  /** Reads the mountpoint's definition, and throws if that cannot work. It must not connect. */
  createStore(context: PluginContext): Store<Revision>;
}

/**
 * Defines a backend by its `Store`. It maps the phases of a get and a set to that, takes a commit back if the set fails
 * elsewhere, keeps watches subscribed, and runs the plugins that the definition lists below `phases`.
 */
export function defineBackend<Revision>(backend: Backend<Revision>): Plugin {
  const module = backend.name;
  const stateOf = ({ state, parent }: Context<Revision>): State<Revision> => {
    if (state) return state;
    const reason = `The mountpoint ${parent.toString()} names no server. Mount it again`;
    throw new ElektraError(ErrorCode.Installation, reason, { module });
  };

  return definePlugin<State<Revision> | undefined, Memo<Revision>>({
    ...backend,
    provides: ["backend"],
    placements: ["backend"],

    open(context) {
      // kdb plugin-check opens a plugin without a mountpoint.
      if (context.definition.size === 0) return undefined;
      const store = backend.createStore(context);
      const news = new News<Revision>();
      return { store, news, watchers: new Watchers(store, news) };
    },
    close: (state) => state?.store.close(),
    watch: (state, notify) => (state as State<Revision>).watchers.add(notify),

    async get(keys, context) {
      const state = stateOf(context);
      const known = context.memo?.snapshot;
      if (context.phase === "resolver") {
        context.source.location = state.store.location;
        // The first read waits for `storage`, so that asking for the location needs no server.
        if (known) context.source.unchanged = (await read(state, context)) === known;
      } else if (context.phase === "storage") keys.append((known ?? (await read(state, context))).keys);
      else if (context.phase === "poststorage") {
        state.news.drop();
        await runListed("get", keys, context);
      }
    },

    async set(keys, context) {
      if (context.phase === "prestorage") await runListed("set", keys, context);
      if (context.phase !== "storage") return;
      const edits = context.changes.map(({ name }) => ({ name, key: withoutOrigin(keys.lookup(name)) }));
      context.memo = { snapshot: (context.memo as Memo<Revision>).snapshot, edits };
    },

    async commit(keys, context) {
      const memo = context.memo as Required<Memo<Revision>>;
      const { snapshot, edits, transaction, committed } = memo;
      if (context.phase === "precommit") {
        context.memo = { ...memo, transaction: await stateOf(context).store.prepare(snapshot, edits) };
      } else if (context.phase === "commit") {
        const revision = await transaction.commit();
        context.memo = { ...memo, committed: { revision, keys: applyEdits(snapshot.keys, edits) } };
      } else {
        context.memo = { snapshot: committed };
        await transaction.end().finally(() => runListed("set", keys, context));
      }
    },

    async error(_keys, context) {
      if (context.phase !== "rollback" || !context.memo) return;
      const { snapshot, edits = [], transaction, committed } = context.memo;
      if (!committed) return transaction?.end();
      const { store } = stateOf(context);
      const inverse = edits.map(({ name }) => ({ name, key: snapshot.keys.lookup(name) }));
      await write(store, committed, inverse).catch((cause: unknown) => {
        const why = cause instanceof ConflictError ? "someone has written since" : firstLine(cause);
        const reason = `The set failed, but its change to ${context.parent.toString()} was not taken back: ${why}`;
        throw new ElektraError(ErrorCode.Resource, reason, { module, file: store.location, cause });
      });
    },
  });
}

async function read<Revision>(
  { store, news, watchers }: State<Revision>,
  context: Context<Revision>,
): Promise<Snapshot<Revision>> {
  const known = context.memo?.snapshot;
  try {
    const snapshot = news.after(known) ?? (await store.read(known));
    if (snapshot === known) return snapshot;
    context.memo = { snapshot };
    news.offer((again) => (again === snapshot ? snapshot : undefined));
    return snapshot;
  } catch (error) {
    // This read may have been a watch's answer to the last change, which would then never be reported.
    watchers.notifyLater();
    throw error;
  }
}

async function write<Revision>(store: Store<Revision>, base: Snapshot<Revision>, edits: KeyEdit[]): Promise<void> {
  const transaction = await store.prepare(base, edits);
  await transaction.commit().finally(() => transaction.end());
}

/** Runs the checks, filters or loggers that the definition lists for this phase. */
async function runListed<Revision>(operation: string, keys: KeySet, context: Context<Revision>): Promise<void> {
  for (const { text } of context.definition.below(`system:/phases/${operation}/${context.phase}`)) {
    if (text !== "") await context.run(text, keys);
  }
}

/** A key that was copied from a file still says that it is from there. */
function withoutOrigin(key: Key | undefined): Key | undefined {
  return key && new Key(key.name, key.dup().value, key.metaEntries());
}

function firstLine(error: unknown): string {
  return (error as Error).message.replace(/\n.*/s, "");
}
