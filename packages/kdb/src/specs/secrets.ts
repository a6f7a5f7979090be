import { ElektraError, ErrorCode, Key } from "@elektra/core";
import { inheritMetadata, isSecret } from "@elektra/core/plugin";
import { inheritedFrom, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import type { Mount } from "../mounts/mount.js";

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

const CIPHERS = { "crypto/encrypt": "crypto", "gpg/encrypt": "gpgme" };

/** A specification cannot bring encryption with it, because that needs a key. So without it the value is refused. */
export function assertEncrypted(key: Key, { name: mountpoint, instances }: Mount): void {
  for (const [entry, cipher] of Object.entries(CIPHERS)) {
    const spec = inheritedFrom(key, entry);
    if (spec?.namespace !== "spec" || key.getMeta(entry) === "0") continue;
    if (instances.some(({ plugin }) => plugin.name === "fcrypt" || plugin.metadata?.includes(entry))) continue;
    const name = key.name.toString();
    const reason = `${name} is to be encrypted, but ${mountpoint.toString()} is not mounted with the plugin ${cipher}`;
    throw new ElektraError(ErrorCode.Installation, reason, {
      module: "kdb",
      key: name,
      note: `required by ${spec.toString()} (${entry})`,
    });
  }
}
