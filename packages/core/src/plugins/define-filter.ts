import type { KeySet } from "../keys/key-set.js";
import type { PhaseContext } from "./context.js";
import type { Awaitable, HelperContract, Plugin } from "./contract.js";
import { definePlugin } from "./define-plugin.js";

/** A reversible change between the keys that a file holds and the keys that users see. */
export interface Filter<State = undefined, Memo = undefined> extends HelperContract<State> {
  /** Turns the file's keys into the user's, in place. */
  decode(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
  /** Turns the user's keys into the file's, in place. */
  encode(keys: KeySet, context: PhaseContext<State, Memo>): Awaitable<void>;
}

/** Defines a filter. It is mounted between the format and the checks, which therefore see decoded keys. */
export function defineFilter<State = undefined, Memo = undefined>(filter: Filter<State, Memo>): Plugin {
  return definePlugin<State, Memo>({
    ...filter,
    provides: ["filter", ...(filter.provides ?? [])],
    placements: ["postgetstorage", "presetstorage"],
    get: (keys, context) => filter.decode(keys, context),
    set: (keys, context) => filter.encode(keys, context),
  });
}
