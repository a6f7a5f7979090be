import { ElektraError, ErrorCode } from "../errors.js";
import { Key } from "../keys/key.js";
import type { KeySet } from "../keys/key-set.js";
import type { PhaseContext } from "../plugins/context.js";
import { coversMetadata } from "../plugins/contract.js";
import type { Format } from "./format.js";
import { LAYOUT_METADATA, standsForMap } from "./layout-metadata.js";
import { EMPTY_MAP } from "./values.js";

/** The names of the key's metadata that the format cannot hold. */
export function foreignMetadata({ metadata }: { metadata?: readonly string[] }, key: Key): string[] {
  return metadata ? key.metaEntries().flatMap(([name]) => (coversMetadata(metadata, name) ? [] : [name])) : [];
}

/** A key that was copied from another file need not bring that file's layout along. */
export function dropLayoutOfOtherFiles<State>(
  format: Format<State>,
  keys: KeySet,
  { changes, source }: PhaseContext<State>,
): void {
  if (!format.metadata && !format.holds?.includes("maps")) return;
  const emptyMaps: Key[] = [];
  for (const { name, after } of changes) {
    if (!after || after.metaEntries().length === 0 || !after.origin || after.origin.file === source.location) continue;
    const layout = foreignMetadata(format, after).filter((entry) => LAYOUT_METADATA.includes(entry));
    for (const entry of layout) keys.lookup(name)?.setMeta(entry, undefined);
    // Where a map is no key of its own, an empty one would turn into an empty string.
    if (standsForMap(after) && format.holds?.includes("maps") && keys.below(name).size === 1)
      emptyMaps.push(new Key(name.child(EMPTY_MAP)));
  }
  keys.append(emptyMaps);
}

/** For an export, which changes no file and so may leave metadata out, with a warning. */
export function dropForeignMetadata<State>(format: Format<State>, keys: KeySet, context: PhaseContext<State>): void {
  const dropped = new Map<string, Key>();
  for (const key of keys) {
    for (const name of foreignMetadata(format, key)) {
      if (!dropped.has(name)) dropped.set(name, key);
      key.setMeta(name, undefined);
    }
  }
  const [first] = dropped.values();
  if (!first) return;
  const key = first.name.toString();
  const reason = `${format.name} cannot hold this metadata, so it is left out, first at ${key}: ${[...dropped.keys()].join(", ")}`;
  context.warn(new ElektraError(ErrorCode.Semantic, reason, { module: format.name, key }));
}
