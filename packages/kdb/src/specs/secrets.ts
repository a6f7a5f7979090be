import { Key } from "@elektra/core";
import { inheritMetadata, isSecret } from "@elektra/core/plugin";
import { readOnlyKeys, snapshotKeys } from "@elektra/core/internal";

let mark: Key | undefined;

/** The keys, with those marked as secret for which `test` holds. The mark is never stored. */
export function markSecrets(keys: readonly Key[], test: (at: number) => boolean): readonly Key[] {
  const marked = keys.map((key, at) => {
    if (!test(at) || isSecret(key)) return key;
    const copy = key.dup();
    inheritMetadata(copy, (mark ??= new Key("meta:/secret", "", { secret: "1" })));
    return copy;
  });
  return snapshotKeys(readOnlyKeys(marked));
}
