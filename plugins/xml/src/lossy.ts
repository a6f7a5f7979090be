import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import type { PhaseContext } from "@elektra/core/plugin";
import { isName } from "./characters.js";
import { ROOT_NAME } from "./read.js";

/** For an export, which changes no file and so may leave out what XML cannot hold, with a warning. */
export function dropWhatXmlLacks(keys: KeySet, { parent, warn }: PhaseContext): void {
  const dropped = new Set<string>();
  let first: string | undefined;
  for (const key of keys) {
    if (key.value === null) {
      key.value = "";
      dropped.add("the difference between null and empty");
    }
    for (const [name] of key.metaEntries()) {
      if (isName(name) || (name === ROOT_NAME && key.name.equals(parent))) continue;
      key.setMeta(name, undefined);
      dropped.add(`the metadata ${name}`);
    }
    if (dropped.size > 0) first ??= key.name.toString();
  }
  if (first === undefined) return;
  const reason = `xml cannot hold this, so it is left out, first at ${first}: ${[...dropped].join(", ")}`;
  warn(new ElektraError(ErrorCode.Semantic, reason, { module: "xml", key: first }));
}
