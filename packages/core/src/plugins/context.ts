import type { ElektraError } from "../errors.js";
import type { KeyChange } from "../keys/changes.js";
import type { KeySet } from "../keys/key-set.js";
import type { KeyName } from "../names/key-name.js";
import type { Contract } from "./contract.js";
import type { Settings } from "./settings.js";

/** A step of a get or a set. `init` comes once, before a backend's first get. */
export type Phase =
  | "init"
  | "resolver"
  | "cachecheck"
  | "prestorage"
  | "storage"
  | "poststorage"
  | "precommit"
  | "commit"
  | "postcommit"
  | "prerollback"
  | "rollback"
  | "postrollback";

/** Folders that replace the usual ones. */
export interface Paths {
  /** For `system:/`, instead of `KDB_DB_SYSTEM` or `/etc/kdb`. */
  readonly system?: string;
  /** For `spec:/`, instead of `KDB_DB_SPEC` or `/usr/share/elektra/specification`. */
  readonly spec?: string;
  /** For `user:/`, instead of `XDG_CONFIG_HOME` or `.config` in the home folder. */
  readonly user?: string;
  /** Instead of the home folder. */
  readonly home?: string;
  /** Where the search for `.dir` starts, instead of the working directory. */
  readonly dir?: string;
}

/** How to run a program. */
export interface ExecOptions {
  /** Its standard input. Secrets go here, because other users can see arguments. */
  readonly input?: string | Uint8Array;
  /** Changes to the environment. Undefined removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The working directory; the process's own unless given. */
  readonly cwd?: string;
  /** In milliseconds; 30 seconds unless given. */
  readonly timeout?: number;
  /** What a user who lacks the program is told to install, such as "the package gnupg". */
  readonly install?: string;
}

/** How a program ended. */
export interface ExecResult {
  /** The exit code. */
  readonly code: number;
  /** The standard output. */
  readonly stdout: Uint8Array;
  /** The standard error, read as UTF-8. */
  readonly stderr: string;
}

/** A use of another plugin with a state and a memo of its own. What is left out is as the caller has it. */
export interface PluginUse {
  /** Tells this use from others of the same plugin. It is opened once, with what its first call gives. */
  readonly id: string;
  /** At or below the caller's. The plugin is told of the changes below it only. */
  readonly parent?: KeyName;
  /** Its own configuration, in `dir:/`. */
  readonly config?: KeySet;
  /** In place of the mountpoint's definition, in `system:/`. */
  readonly definition?: KeySet;
  /** In place of the mountpoint's source. */
  readonly source?: Source;
}

/** What a plugin knows when it is opened. */
export interface PluginContext {
  /** The name or alias by which it was asked for. */
  readonly name: string;
  /** The mountpoint. For a global plugin, the parent of the get or set. */
  readonly parent: KeyName;
  /**
   * Its own configuration in `dir:/`, the mountpoint's in `user:/` and that of contracts in `system:/`.
   * Look keys up by cascading name.
   */
  readonly config: KeySet;
  /** The mountpoint's definition, in `system:/`. A file's is `system:/path`. */
  readonly definition: KeySet;
  /** The folders that the database was opened with. */
  readonly paths: Paths;
  /** Reports a problem that does not stop the operation. */
  readonly warn: (warning: ElektraError) => void;
  /** Runs a program, without a shell. Throws if it is missing, is killed or takes too long; not for its exit code. */
  readonly exec: (program: string, args: readonly string[], options?: ExecOptions) => Promise<ExecResult>;
  /** Reads `config` or `definition`. With `known`, any other key is refused: a misspelled one could leave TLS off. */
  readonly settings: <Name extends string = string>(keys: KeySet, known?: readonly Name[]) => Settings<Name>;
}

/** What the plugins of a mountpoint hand to each other during one get or set. */
export interface Source {
  /** The file's path, or another source's address. The resolver sets it. */
  location?: string;
  /**
   * The bytes, or undefined if there is no such file. In a get the resolver sets them and the format reads them.
   * A set starts with what the format read; the format replaces that and the resolver commits it.
   */
  content?: Uint8Array;
  /** Get: the resolver found the revision that its memo describes, so the keys of that one are still good. */
  unchanged?: boolean;
  /** Get: the resolver's quick way to tell that the source is still as it was read. False may be a false alarm. */
  isCurrent?: () => boolean;
  /** Get: a cache supplied the keys in `cachecheck`, so `prestorage` and `storage` are skipped. */
  cached?: boolean;
  /** The content was decrypted. It must reach no disk and no log, and all of its keys are secret. */
  secret?: boolean;
  /** Set: the content holds no key and no comment, so the file need not exist. */
  blank?: boolean;
  /** Set: the resolver's offer to put the content on disk ahead of the commit, without replacing anything. */
  flush?: () => Promise<void>;
}

/** What a plugin knows during a phase. */
export interface PhaseContext<State = unknown, Memo = unknown> extends PluginContext {
  /** The step for which the hook is called. */
  readonly phase: Phase;
  /** The same object for all mountpoints of one set, by which their plugins can find each other in a `WeakMap`. */
  readonly operation: object;
  /** What `open` returned. Operations overlap, so nothing about a single one belongs here. */
  readonly state: State;
  /**
   * What this plugin remembers about a revision. A get starts with the memo of the latest revision, and a set with
   * that of the revision which its key set was read from. Assign a new memo; never change the old one.
   */
  memo: Memo | undefined;
  /** What the plugins of the mountpoint hand to each other. */
  readonly source: Source;
  /**
   * What the caller of a set changed, in order. Empty in a get. A filter that renames keys assigns a list with the new
   * names, which the plugins after it are given.
   */
  changes: readonly KeyChange[];
  /** Runs another plugin's hook for this phase: one of the mountpoint by its reference, or any other by name. */
  readonly run: (plugin: string, keys: KeySet, use?: PluginUse) => Promise<void>;
  /** The contract of the plugin that `run` would run. Undefined if another one `includes` its work. */
  readonly contractOf: (plugin: string) => Promise<Contract | undefined>;
  /** Whether the plugin is to judge the key of this name. A global plugin sees more keys than were asked for. */
  readonly inScope: (name: KeyName) => boolean;
}
