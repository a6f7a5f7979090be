import { ElektraError, ErrorCode, type Key, type KeyName, type KeySet, type KeyValue } from "@elektra/core";
import { bytesToText, textToBytes } from "@elektra/core/format";
import type { Settings } from "./settings.js";

/** Whether a value has come back as it was sent. UTF-8 has no form for half of a surrogate pair. */
export function isEcho(sent: KeyValue | undefined, returned: KeyValue | undefined): boolean {
  if (sent === returned) return true;
  if (typeof sent === "string") return bytesToText(textToBytes(sent)) === returned;
  return sent instanceof Uint8Array && returned instanceof Uint8Array && Buffer.compare(sent, returned) === 0;
}

/** Changing the key that was sent keeps its origin, and keeps inherited metadata from becoming its own. */
function update(key: Key, returned: Key): void {
  if (!isEcho(key.value, returned.value)) key.value = returned.value;
  for (const name of new Set([...key.metaEntries(), ...returned.metaEntries()].map(([entry]) => entry))) {
    const value = returned.getMeta(name);
    if (!isEcho(key.getMeta(name), value)) key.setMeta(name, value);
  }
}

/** Makes `keys` what the child has returned for them. */
export function adopt(keys: KeySet, returned: KeySet, parent: KeyName, { module, subject }: Settings): void {
  const added = new Map(Array.from(returned, (key) => [key.name.toString(), key]));
  for (const key of keys) {
    const echo = added.get(key.name.toString());
    if (echo) update(key, echo);
    else keys.remove(key.name);
    added.delete(key.name.toString());
  }
  for (const [name, key] of added) {
    if (!parent.contains(key.name)) {
      const reason = `${subject} returned ${name}, which is not below ${parent.toString()}`;
      throw new ElektraError(ErrorCode.PluginMisbehavior, reason, { module, key: name });
    }
    keys.append(key);
  }
}
