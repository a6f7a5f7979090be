import { ElektraError, ErrorCode } from "../errors.js";
import { type Key, type KeyValue, sameValue } from "../keys/key.js";
import { patchKeys } from "../keys/changes.js";
import type { KeySet } from "../keys/key-set.js";
import { readOnlyKeys, snapshotKeys } from "../keys/snapshot.js";
import type { KeyName } from "../names/key-name.js";
import { isSecret } from "./annotations.js";
import type { PhaseContext } from "./context.js";
import { type Awaitable, coversMetadata, type HelperContract, type Plugin } from "./contract.js";
import { definePlugin } from "./define-plugin.js";

/** What a check knows besides the key. */
export interface CheckContext<State = undefined> {
  /** All keys of the mountpoint, read-only. For a specification, all that were read, of every namespace. */
  readonly keys: KeySet;
  /** The mountpoint. For a specification, the parent of the get or set. */
  readonly parent: KeyName;
  /** Its own configuration and the mountpoint's. Look keys up by cascading name. */
  readonly config: KeySet;
  /** What `open` returned. */
  readonly state: State;
  /** Ends the check with a verdict. `reason` continues the key's name: "is too long". It must not quote the value. */
  readonly reject: (reason: string, code?: ErrorCode) => never;
  /** Rejects with "NAME is VALUE, but" and `expectation`: "must be positive". A secret value is not shown. */
  readonly mismatch: (expectation: string, code?: ErrorCode) => never;
  /** Like `mismatch`, but only a warning, and the check goes on. A set warns of the keys that it changes only. */
  readonly warn: (expectation: string, code?: ErrorCode) => void;
  /** What `make` returned for this `id` before, if that is still known. For rules that are costly to parse. */
  readonly cached: <T extends object>(id: string, make: () => T) => T;
}

/** A rule for single keys. */
export interface Check<State = undefined> extends HelperContract<State> {
  /** It is called for the keys that have any of this metadata. */
  readonly metadata: readonly string[];
  /** Rejects the read-only `key`, accepts it by returning nothing, or returns the value that users are to see. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most checks have no return statement
  check(key: Key, context: CheckContext<State>): Awaitable<KeyValue | void>;
}

class Rejection extends ElektraError {}

const LONGEST_QUOTE = 60;
const MOST_CACHED = 4096;

/**
 * Defines a check. A get warns of invalid keys and normalizes valid ones. A set is refused for the keys that it makes
 * invalid, and stores an untouched value as it was typed, also under another name.
 */
export function defineCheck<State = undefined>(check: Check<State>): Plugin {
  const cached = boundedCache();
  return definePlugin<State>({
    ...check,
    provides: ["check", ...(check.provides ?? [])],
    before: ["filter", ...(check.before ?? [])],
    placements: ["postgetstorage", "presetstorage"],

    async get(keys, context) {
      const all = readOnlyKeys(snapshotKeys(keys));
      for (const key of all) {
        const pending = judge(check, key, all, context, cached, context.warn);
        const verdict = pending instanceof Promise ? await pending : pending;
        if (verdict instanceof Rejection) context.warn(verdict);
        else if (!sameValue(verdict, key.value)) (keys.lookup(key.name) as Key).normalize(verdict);
      }
    },

    async set(keys, context) {
      const changed = new Set(context.changes.map(({ name }) => name.toString()));
      const snapshot = snapshotKeys(keys);
      const all = readOnlyKeys(snapshot);
      const warn = (warning: ElektraError): void => {
        if (changed.has(warning.key ?? "")) context.warn(warning);
      };
      let earlier: KeySet | undefined;
      for (const key of snapshot) {
        const pending = judge(check, key, all, context, cached, warn);
        const verdict = pending instanceof Promise ? await pending : pending;
        if (!(verdict instanceof Rejection)) continue;
        if (changed.has(key.name.toString())) throw verdict;
        earlier ??= readOnlyKeys(
          patchKeys(
            snapshot,
            context.changes.map(({ name, before, after }) => ({ name, before: after, after: before })),
          ),
        );
        if (!((await judge(check, key, earlier, context, cached, warn)) instanceof Rejection)) throw verdict;
      }
    },
  });
}

function boundedCache(): CheckContext["cached"] {
  const known = new Map<string, object>();
  return <T extends object>(id: string, make: () => T): T => {
    let value = known.get(id) as T | undefined;
    if (!value) {
      if (known.size === MOST_CACHED) known.clear();
      known.set(id, (value = make()));
    }
    return value;
  };
}

function describe(key: Key): string {
  const { value } = key;
  if (isSecret(key)) return "has a secret value";
  if (value === null) return "is null";
  if (typeof value !== "string") return "holds bytes";
  if (value.length > LONGEST_QUOTE) return `is ${JSON.stringify(`${value.slice(0, LONGEST_QUOTE)}…`)}`;
  return `is ${/^-?\d+(?:\.\d+)?$/.test(value) ? value : JSON.stringify(value)}`;
}

/** Why the key is invalid, or else the value that users are to see. */
function judge<State>(
  check: Check<State>,
  key: Key,
  keys: KeySet,
  { parent, config, state, source, inScope }: PhaseContext<State>,
  cached: CheckContext["cached"],
  report: (warning: ElektraError) => void,
): Awaitable<KeyValue | Rejection> {
  // The rules on a key in spec:/ are for the keys that it describes.
  if (key.name.namespace === "spec") return key.value;
  const entry = key.findMeta((name) => coversMetadata(check.metadata, name));
  if (entry === undefined || !inScope(key.name)) return key.value;

  const rejection = (reason: string, code: ErrorCode = ErrorCode.Semantic): Rejection => {
    const name = key.name.toString();
    const from = key.inheritedFrom(entry);
    const note = from?.namespace === "spec" ? `required by ${from.toString()} (${entry})` : undefined;
    const details = { module: check.name, key: name, note, file: source.location, ...key.origin };
    return new Rejection(code, note ? `${name} ${reason}` : `${name} ${reason} (${entry})`, details);
  };
  const reject = (reason: string, code?: ErrorCode): never => {
    throw rejection(reason, code);
  };
  const mismatch = (expectation: string, code?: ErrorCode): never =>
    reject(`${describe(key)}, but ${expectation}`, code);
  const warn = (expectation: string, code?: ErrorCode): void => {
    report(rejection(`${describe(key)}, but ${expectation}`, code));
  };
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- as Check declares it
  const accepted = (result: KeyValue | void): KeyValue => (result === undefined ? key.value : result);
  const failed = (error: unknown): Rejection => {
    if (error instanceof Rejection) return error;
    // A check that asks for the text of a binary key has found a fault in the key, not in itself.
    if (error instanceof ElektraError && error.code === ErrorCode.Interface && key.value instanceof Uint8Array)
      return rejection("holds bytes, but must be text");
    throw error;
  };
  try {
    const result = check.check(key, { keys, parent, config, state, reject, mismatch, warn, cached });
    return result instanceof Promise ? result.then(accepted, failed) : accepted(result);
  } catch (error) {
    return failed(error);
  }
}
