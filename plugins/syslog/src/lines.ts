import type { Key, KeyChange, KeyName } from "@elektra/core";
import { isSecret, type PhaseContext } from "@elektra/core/plugin";

/** Two pieces of this many characters fit into `MAX_LINE_BYTES`. logger would send the rest as a line of its own. */
const MAX_PIECE = 1000;
export const MAX_LINE_BYTES = 8000;

/** Text that cannot end its line or steer a terminal. */
export function printable(text: string | KeyName): string {
  const escaped = text
    .toString()
    .slice(0, MAX_PIECE + 1)
    .replace(/[\p{Cc}\u2028\u2029]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return escaped.length > MAX_PIECE ? `${escaped.slice(0, MAX_PIECE)}...` : escaped;
}

function shownValue(after: Key, before: Key | undefined): string {
  // A key that has just lost its mark still has the value that the mark was for.
  if (isSecret(after) || (before && isSecret(before))) return "(secret)";
  return after.value instanceof Uint8Array ? "(binary)" : printable(after.value ?? "(null)");
}

export function commitLines({ parent, changes }: PhaseContext, size: number): string[] {
  const lineOf = ({ name, before, after }: KeyChange): string =>
    after ? `change ${printable(name)} to ${shownValue(after, before)}` : `remove ${printable(name)}`;
  return [
    ...changes.map(lineOf),
    `committed configuration ${printable(parent)} with ${size} keys (${changes.length} changed)`,
  ];
}
