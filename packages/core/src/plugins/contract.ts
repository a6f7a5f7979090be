import type { KeySet } from "../keys/key-set.js";
import type { PhaseContext, PluginContext } from "./context.js";

/** A value, or a promise of it. */
export type Awaitable<T> = T | Promise<T>;

/** Where a plugin runs, by libelektra's names. A `backend` is called in every phase. */
export type Placement =
  | "backend"
  | "getresolver"
  | "cachecheck"
  | "pregetstorage"
  | "getstorage"
  | "postgetstorage"
  | "setresolver"
  | "presetstorage"
  | "setstorage"
  | "postsetstorage"
  | "precommit"
  | "commit"
  | "postcommit"
  | "prerollback"
  | "rollback"
  | "postrollback";

/**
 * What a file can hold beyond a line of text for each key: values of several `lines`, `bytes`, nested `maps` that are no
 * keys themselves, or `anything`, which is every value with any metadata.
 */
export type Capacity = "lines" | "bytes" | "maps" | "anything";

/** What a plugin says about itself. Mounting orders plugins by it. */
export interface Contract {
  /** Lower-case letters, digits, `_` and `-`. */
  readonly name: string;
  /** One line. */
  readonly description: string;
  /** The phases in which its hooks are called. */
  readonly placements: readonly Placement[];
  /** libelektra's names for it. The mount table stores the first. */
  readonly aliases?: readonly string[];
  /** The roles that it fills, such as `storage/json`, which also fills `storage` and `json`. */
  readonly provides?: readonly string[];
  /** Plugins or roles that are mounted with it. */
  readonly needs?: readonly string[];
  /** Plugins or roles that `kdb mount --with-recommends` adds. */
  readonly recommends?: readonly string[];
  /**
   * Plugins that libelektra needs beside this one and whose work it does itself here. The mount table lists them,
   * but they are not loaded unless they have a configuration of their own.
   */
  readonly includes?: readonly string[];
  /** Plugins or roles that it precedes in a set, and so follows in a get. */
  readonly before?: readonly string[];
  /** The metadata that it reads. A name also covers the names below it. */
  readonly metadata?: readonly string[];
  /** Another plugin whose hooks it takes. That is opened with these options too, in `dir:/`; they are not stored. */
  readonly base?: { readonly name: string; readonly config: Readonly<Record<string, string>> };
  /** What a format can hold, or a filter lets any format hold. */
  readonly holds?: readonly Capacity[];
  /** Configuration that it gives to every plugin of its mountpoint. */
  readonly config?: Readonly<Record<string, string>>;
}

/** What the author of a format, check or filter states. The helper knows the placements. */
export type HelperContract<State> = Omit<Contract, "placements"> &
  Pick<Plugin<State>, "open" | "close" | "checkconf" | "genconf">;

/**
 * A contract and the hooks that it uses. Hooks change `keys` in place and fail by throwing an `ElektraError`.
 *
 * @typeParam State - What `open` makes: one for each use of the plugin in a mountpoint
 * @typeParam Memo - What it remembers about one revision of the source
 */
export interface Plugin<State = unknown, Memo = unknown> extends Contract {
  /** Called before the first use. */
  open?(context: PluginContext): Awaitable<State>;
  /** Called when the database closes. */
  close?(state: State): Awaitable<void>;
  /** Called in the phases of a get. */
  get?(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
  /** Called in the phases of a set, from `resolver` to `poststorage`. */
  set?(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
  /** Called in `precommit`, `commit` and `postcommit`. */
  commit?(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
  /** Called in `prerollback`, `rollback` and `postrollback`, also if the set failed before it reached this plugin. */
  error?(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
  /**
   * Calls `notify` whenever the source may have changed, until the function that it returns is called.
   * `watchFolders` does all that for anything that happens in some folders, which may come, go and be others each time.
   */
  watch?(
    state: State,
    notify: () => void,
    watchFolders: (folders: () => readonly string[]) => () => void,
  ): Awaitable<() => Awaitable<void>>;
  /** Called when it is mounted. Throws if `config` cannot work, and may complete it with keys in `dir:/`. */
  checkconf?(config: KeySet, context: Pick<PluginContext, "exec" | "paths" | "settings">): Awaitable<void>;
  /** Ready-made configurations by name, which `kdb plugin-info` shows and `kdb plugin-check` tries. */
  genconf?(): Awaitable<Record<string, Record<string, string>>>;
}

/** Whether a contract's list of metadata covers this name. */
export function coversMetadata(list: readonly string[], name: string): boolean {
  return list.some((entry) => name.startsWith(entry) && (name.length === entry.length || name[entry.length] === "/"));
}
