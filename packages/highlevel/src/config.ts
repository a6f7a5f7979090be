import type { Awaitable } from "@elektra/core/plugin";
import type { Explanation } from "./explain.js";
import type { ConfigPath, Frozen, ValueAt } from "./paths.js";

/** How a new snapshot differs from the one before. */
export interface ConfigChange<Value> {
  /** The snapshot before. */
  readonly previous: Frozen<Value>;
  /** The deepest paths that have another value, or are new or gone. */
  readonly paths: readonly string[];
}

/**
 * An application's configuration.
 *
 * @typeParam Value - What the schema makes
 * @typeParam Stored - What the schema takes
 */
export interface Config<Value, Stored = Value> {
  /** The latest valid snapshot. It never changes; a `set` or a watched edit brings a new one. */
  readonly value: Frozen<Value>;

  /** Where the value at a path comes from, and what it shadows. */
  explain(path: ConfigPath<Stored>): Explanation;

  /**
   * Checks a value, and writes it to the application's file if it has one, or else to `user:/`. Undefined removes the
   * value from there. The command line and the environment still win over it.
   */
  set<Path extends ConfigPath<Stored>>(path: Path, value: Frozen<ValueAt<Stored, Path>> | undefined): Promise<void>;

  /**
   * Keeps `value` up to date, and calls `listener` whenever it has changed. An edit that is not valid goes to
   * `onWarning`, and the last snapshot stays. Returns the function that stops it.
   */
  watch(listener: (next: Frozen<Value>, change: ConfigChange<Value>) => Awaitable<void>): Promise<() => Promise<void>>;

  /** Stops the watches and waits for the sets under way. `value` and `explain` keep working. */
  close(): Promise<void>;
}
