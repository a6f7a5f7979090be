import type { Key, KeySet } from "@elektra/core";
import { Nonsense, type Reading } from "./inbox.js";
import { encodeKeys, readKeys, readLine } from "./wire.js";

/** `error` is our addition. Like the others, it goes only to a child whose contract lists it. */
export type Operation = "open" | "get" | "set" | "error" | "close";

export interface Answer {
  readonly isError: boolean;
  /** Its metadata holds the error and the warnings. */
  readonly parent: Key;
  /** Absent for `open` and `close`. */
  readonly keys?: KeySet;
}

export const GREETING: Uint8Array = Buffer.from("ELEKTRA_PROCESS INIT v1\n");
export const FAREWELL = "ELEKTRA_PROCESS TERMINATE\n";

const EXPORTS = "system:/elektra/modules/process/exports";
const OPERATIONS: readonly Operation[] = ["open", "get", "set", "error", "close"];

/** The operations that the child has. libelektra documents `exports/get`, but reads `exports/has/get`. */
export function* readGreeting(): Reading<Operation[]> {
  if ((yield* readLine()) !== "ELEKTRA_PROCESS ACK v1")
    throw new Nonsense('it must start with "ELEKTRA_PROCESS ACK v1"');
  // The child's name, for which a mount has no use.
  yield* readLine();
  const contract = yield* readKeys();
  return OPERATIONS.filter(
    (name) => (contract.lookup(`${EXPORTS}/has/${name}`) ?? contract.lookup(`${EXPORTS}/${name}`))?.value === "1",
  );
}

export function request(operation: Operation, parent: Key, keys?: KeySet): Uint8Array {
  return Buffer.concat([Buffer.from(`${operation}\n`), encodeKeys([parent]), ...(keys ? [encodeKeys(keys)] : [])]);
}

export function* readAnswer(operation: Operation): Reading<Answer> {
  const result = yield* readLine();
  if (!["success", "noupdate", "error"].includes(result)) throw new Nonsense("expected success, noupdate or error");
  const parent = (yield* readKeys()).at(0);
  if (!parent) throw new Nonsense("it did not return the parent key");
  const keys = operation === "open" || operation === "close" ? undefined : yield* readKeys();
  return { isError: result === "error", parent, keys };
}
