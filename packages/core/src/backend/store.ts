import { type Key, type KeyName, KeySet } from "@elektra/core";

/** All keys of a store at one revision, as they are stored. It never changes. */
export interface Snapshot<Revision> {
  /** What tells this state of the server from any other. */
  readonly revision: Revision;
  /** All keys of the mountpoint. */
  readonly keys: KeySet;
}

/** What a name is to hold from now on. Without a key, it is removed. */
export interface KeyEdit {
  /** The name of the key that is stored or removed. */
  readonly name: KeyName;
  /** Undefined to remove it. */
  readonly key: Key | undefined;
}

/** A write that has passed its checks, and that nobody can see yet. */
export interface Transaction<Revision> {
  /** Makes it visible in one step. */
  commit(): Promise<Revision>;
  /** Gives up what it holds, whether or not it was committed. */
  end(): Promise<void>;
}

/** The keys of one mountpoint on a server. Making one does not connect. */
export interface Store<Revision> {
  /** Its address, without credentials. */
  readonly location: string;
  /** For how many milliseconds a silent `listen` is trusted, before another takes its place. */
  readonly renewal: number;
  /** Returns `known` itself if that is still current. */
  read(known: Snapshot<Revision> | undefined): Promise<Snapshot<Revision>>;
  /** Throws `ConflictError` unless `base` is current. */
  prepare(base: Snapshot<Revision>, edits: readonly KeyEdit[]): Promise<Transaction<Revision>>;
  /**
   * Calls `notify` once it listens, and after each commit. Settles when `signal` aborts or the connection ends.
   * `advance` brings a snapshot up to date without asking the server, or gives undefined if it cannot.
   */
  listen(
    notify: (advance?: (known: Snapshot<Revision>) => Snapshot<Revision> | undefined) => void,
    signal: AbortSignal,
  ): Promise<void>;
  /** Ends its connections. */
  close(): Promise<void>;
}

/** The keys after the edits. `keys` stay as they are. */
export function applyEdits(keys: KeySet, edits: readonly KeyEdit[]): KeySet {
  const result = new KeySet(keys);
  for (const { name, key } of edits) {
    if (key) result.append(key);
    else result.remove(name);
  }
  return result;
}
