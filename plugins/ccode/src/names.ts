import { ElektraError, ErrorCode, type Key, type KeyName, type KeySet } from "@elektra/core";
import type { PhaseContext } from "@elektra/core/plugin";
import type { Code } from "./code.js";

/** How the file spells the last part of a name, by the decoded name. Only parts with special characters are listed. */
export type PartSpellings = ReadonlyMap<string, string>;

type Context = Pick<PhaseContext<Code>, "parent" | "state" | "source">;

/** Renames the keys that have special characters in their parts below the mountpoint. */
function rename(keys: KeySet, { parent, state }: Context, nameOf: (parts: string[], key: Key) => KeyName): void {
  const renamed: Key[] = [];
  for (const key of keys) {
    const parts = key.name.parts.slice(parent.parts.length);
    if (parts.every((part) => state.encode(part) === part)) continue;
    const name = nameOf(parts, key);
    if (name.equals(key.name)) continue;
    keys.remove(key.name);
    renamed.push(key.withName(name));
  }
  // Only now, because a new name may be the old name of a later key.
  keys.append(renamed);
}

export function decodeNames(keys: KeySet, context: Context): PartSpellings {
  const { parent, state: code, source } = context;
  const spellings = new Map<string, string>();
  rename(keys, context, (parts, key) =>
    parts.reduce((above, stored) => {
      const decoded = code.decode(stored);
      // No name can hold NUL.
      const name = above.child(decoded.includes("\0") ? stored : decoded);
      if (code.encode(stored) === stored) return name;
      const text = name.toString();
      if ((spellings.get(text) ?? stored) !== stored) {
        const details = { module: "ccode", key: text, file: source.location, ...key.origin };
        throw new ElektraError(ErrorCode.Syntactic, `${text} is escaped in two ways. Use one of them`, details);
      }
      spellings.set(text, stored);
      return name;
    }, parent),
  );
  return spellings;
}

export function encodeNames(keys: KeySet, context: Context, spellings: PartSpellings | undefined): void {
  rename(keys, context, (parts) => {
    let decoded = context.parent;
    return parts.reduce((above, part) => {
      decoded = decoded.child(part);
      return above.child(spellings?.get(decoded.toString()) ?? context.state.encode(part));
    }, context.parent);
  });
}
