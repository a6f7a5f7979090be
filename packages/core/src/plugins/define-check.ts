import { ElektraError, ErrorCode } from "../errors.js";
import { type Key, type KeyValue, sameValue } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import { readOnlyKeys, snapshotKeys } from "../keys/snapshot.js";
import type { KeyName } from "../names/key-name.js";
import type { PhaseContext } from "./context.js";
import { type Awaitable, coversMetadata, type HelperContract, type Plugin } from "./contract.js";
import { definePlugin } from "./define-plugin.js";

/** What a check knows besides the key. */
export interface CheckContext<State = undefined> {
  /** All keys of the mountpoint, read-only. */
  readonly keys: KeySet;
  readonly parent: KeyName;
  readonly config: KeySet;
  readonly state: State;
  /** Ends the check with a verdict. `reason` continues the key's name: "is 0, but must be positive". */
  readonly reject: (reason: string, code?: ErrorCode) => never;
}

/** A rule for single keys. */
export interface Check<State = undefined> extends HelperContract<State> {
  /** It is called for the keys that have any of this metadata. */
  readonly metadata: readonly string[];
  /** Rejects the read-only `key`, accepts it by returning nothing, or returns the value that users are to see. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most checks have no return statement
  check(key: Key, context: CheckContext<State>): Awaitable<KeyValue | void>;
}

/** What a get found, by key name. */
interface Findings {
  readonly invalid: ReadonlySet<string>;
  readonly respelled: ReadonlyMap<string, { typed: KeyValue; normalized: KeyValue }>;
}

class Rejection extends ElektraError {}

/**
 * Defines a check. A get warns of invalid keys and normalizes valid ones. A set is refused for the keys that it makes
 * invalid, and stores an untouched value as it was typed.
 */
export function defineCheck<State = undefined>(check: Check<State>): Plugin {
  return definePlugin<State, Findings>({
    ...check,
    provides: ["check", ...(check.provides ?? [])],
    before: ["filter", ...(check.before ?? [])],
    placements: ["postgetstorage", "presetstorage"],

    async get(keys, context) {
      const invalid = new Set<string>();
      const respelled = new Map<string, { typed: KeyValue; normalized: KeyValue }>();
      await judgeAll(check, keys, context, (key, verdict) => {
        if (verdict instanceof Rejection) {
          invalid.add(key.name.toString());
          context.warn(verdict);
        } else if (!sameValue(verdict, key.value)) {
          respelled.set(key.name.toString(), { typed: key.value, normalized: verdict });
          (keys.lookup(key.name) as Key).value = verdict;
        }
      });
      context.memo = { invalid, respelled };
    },

    async set(keys, context) {
      const changed = new Set(context.changes.map(({ name }) => name.toString()));
      const respelled = new Map(context.memo?.respelled);
      for (const [name, { typed, normalized }] of respelled) {
        const key = keys.lookup(name);
        if (key && sameValue(key.value, normalized)) key.value = typed;
        else respelled.delete(name);
      }
      const invalid = new Set<string>();
      await judgeAll(check, keys, context, (key, verdict) => {
        if (!(verdict instanceof Rejection)) return;
        const name = key.name.toString();
        if (changed.has(name) || !context.memo?.invalid.has(name)) throw verdict;
        invalid.add(name);
      });
      context.memo = { invalid, respelled };
    },
  });
}

async function judgeAll<State>(
  check: Check<State>,
  keys: KeySet,
  { parent, config, state, source }: PhaseContext<State, Findings>,
  report: (key: Key, verdict: KeyValue | Rejection) => void,
): Promise<void> {
  const all = readOnlyKeys(snapshotKeys(keys));
  for (const key of all) {
    const entry = key.metaEntries().find(([name]) => coversMetadata(check.metadata, name));
    if (!entry) continue;
    const rejection = (reason: string, code: ErrorCode = ErrorCode.Semantic): Rejection => {
      const name = key.name.toString();
      const details = { module: check.name, key: name, file: source.location, ...key.origin };
      return new Rejection(code, `${name} ${reason} (${entry[0]})`, details);
    };
    const reject = (reason: string, code?: ErrorCode): never => {
      throw rejection(reason, code);
    };
    let verdict: KeyValue | Rejection;
    try {
      const pending = check.check(key, { keys: all, parent, config, state, reject });
      const result = pending instanceof Promise ? await pending : pending;
      verdict = result === undefined ? key.value : result;
    } catch (error) {
      // A check that asks for the text of a binary key has found a fault in the key, not in itself.
      const wantedText =
        error instanceof ElektraError && error.code === ErrorCode.Interface && key.value instanceof Uint8Array;
      if (error instanceof Rejection) verdict = error;
      else if (wantedText) verdict = rejection("holds bytes, but must be text");
      else throw error;
    }
    report(key, verdict);
  }
}
