import type { Key, KeyName, KeySet } from "@elektra/core";
import type { Intent } from "./intent.js";

/** What all steps of one write share. */
export interface Target {
  readonly parent: KeyName;
  readonly intent: Intent;
  /** How the new text must read back. */
  readonly expected: KeySet;
  readonly refuse: (key: Key | KeyName, reason: string) => never;
}

export function partsBelow({ parent }: Target, name: KeyName): readonly string[] {
  return name.parts.slice(parent.parts.length);
}
