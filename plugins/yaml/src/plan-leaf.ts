import { Key, type KeySet } from "@elektra/core";
import { isNumberType, LAYOUT_METADATA } from "@elektra/core/format";
import { type Change, isKept, kept, mapChange, seqChange } from "./change.js";
import { type Entries, keyWithMetadata, leafOf, membersByName, metadataText } from "./mapping.js";
import type { YamlFile } from "./read.js";
import { kindOf, type Refuse, type Scalar, scalarKey, type ScalarKind, scalarOf } from "./scalars.js";
import { type Node, resolved } from "./syntax.js";

export interface Target {
  readonly document: YamlFile;
  /** Planning notes here how the new text will read back. */
  readonly expected: KeySet;
  readonly refuse: Refuse;
}

/** What one key becomes. `old` is the leaf that held it so far. */
export function planKey(key: Key, old: Node | undefined, model: ScalarKind | undefined, target: Target): Change {
  const leaf = old && leafOf(old);
  const oldKind = leaf && kindOf(leaf.value);
  const scalar = scalarOf(key, oldKind === undefined || oldKind === "null" ? model : oldKind, target.refuse);
  const metadata = storedMetadata(key, target);
  const type = key.getMeta("type");
  const wasStored = leaf?.metadata !== undefined && membersByName(leaf.metadata).has("type");
  const isEvident = type === scalarKey(key.name, scalar.kind, scalar.text).getMeta("type") || type === "string";
  // Other programs could no longer read a number that had a tag only to tell long from double.
  const isNeeded = !isEvident && (metadata.length > 0 || !isShownBy(scalar.kind, type));
  const entries = type !== undefined && (wasStored || isNeeded) ? [...metadata, ["type", type] as const] : metadata;
  target.expected.append(keyWithMetadata(key.name, scalar.kind, scalar.text, entries));
  return planLeaf(scalar, entries, old);
}

function isShownBy(kind: ScalarKind, type: string | undefined): boolean {
  return kind === "number" ? isNumberType(type) : kind === "binary" && type === "binary";
}

/** The metadata that a key with children needs a place for. Its value is text, unless that says otherwise. */
export function parentMetadata(key: Key, target: Target): Entries {
  const type = key.getMeta("type") ?? "string";
  return [...storedMetadata(key, target), ...(type === "string" ? [] : [["type", type] as const])];
}

/** The metadata that needs a place in the file. The form of the value tells `array`, and mostly `type`. */
function storedMetadata(key: Key, { document }: Target): Entries {
  const isForeign = (): boolean => key.origin !== undefined && key.origin.file !== document.anyKey?.origin?.file;
  return key
    .metaEntries()
    .filter(([name]) => name !== "array" && name !== "type" && !(LAYOUT_METADATA.includes(name) && isForeign()));
}

export function planLeaf(scalar: Scalar, metadata: Entries, old: Node | undefined): Change {
  const leaf = old && leafOf(old);
  const value = planScalar(scalar, leaf?.value);
  if (metadata.length === 0) return value;
  const entries = planMetadata(metadata, leaf?.metadata);
  if (!old || !leaf?.metadata) return seqChange(undefined, { appended: [value, entries], isLeaf: true });
  const items = new Map<number, Change>();
  if (!isKept(value, leaf.value)) items.set(0, value);
  if (!isKept(entries, leaf.metadata)) items.set(1, entries);
  return seqChange(resolved(old), { items, isLeaf: true });
}

function planScalar(scalar: Scalar, old: Node | undefined): Change {
  return old && kindOf(old) === scalar.kind && meaning(scalar.kind, old.text) === meaning(scalar.kind, scalar.text)
    ? kept(old)
    : { kind: "scalar", old, scalar };
}

function meaning(kind: ScalarKind, text: string): string {
  if (kind === "binary") return text.replace(/[\s=]/g, "");
  return kind === "null" ? "" : kind === "boolean" ? text.toLowerCase() : text;
}

function planMetadata(metadata: Entries, old: Node | undefined): Change {
  const wanted = new Map(metadata);
  const members = new Map<string, Change | null>();
  const update = (name: string, text: string, node?: Node): void => {
    members.set(name, { kind: "scalar", old: node, scalar: { kind: "string", text } });
  };
  for (const [spelled, entry] of old ? membersByName(old) : []) {
    const [[name] = [spelled]] = new Key("/", "", [[spelled, ""]]).metaEntries();
    const text = wanted.get(name);
    wanted.delete(name);
    if (text === undefined) members.set(spelled, null);
    else if (text !== metadataText(entry)) update(spelled, text, resolved(entry));
  }
  for (const [name, text] of wanted) update(name, text);
  return mapChange(old, members, metadata.length);
}
