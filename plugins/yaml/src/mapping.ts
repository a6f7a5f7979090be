import { arrayIndex, arrayPart, type Key } from "@elektra/core";
import { DIRECTORY_PREFIX, DIRECTORY_VALUE } from "@elektra/core/format";
import { kindOf, scalarKey, type ScalarKind } from "./scalars.js";
import { CORE_TAG, type Node, resolved } from "./syntax.js";

// What nodes mean as keys. Reading and writing share it.

/** The documents after the first are below this name, as `#1`, `#2` and so on. */
export const DOCUMENTS = "___documents";

/** Marks a list of a value and its metadata. */
export const META_TAG = "!elektra/meta";

/** What makes one key, with aliases resolved. */
export interface Leaf {
  readonly value: Node;
  readonly metadata: Node | undefined;
}

export function leafOf(place: Node): Leaf | undefined {
  const node = resolved(place);
  if (node.kind === "scalar") return { value: node, metadata: undefined };
  if (node.kind !== "seq" || node.properties?.tag !== META_TAG || node.items.length !== 2) return undefined;
  const [value, metadata] = node.items.map(resolved) as [Node, Node];
  if (value.kind !== "scalar" || metadata.kind !== "map") return undefined;
  const isFlat = membersOf(metadata).every((entry) => entry.name !== undefined && resolved(entry).kind === "scalar");
  return isFlat ? { value, metadata } : undefined;
}

export function metadataText(entry: Node): string {
  const node = resolved(entry);
  return kindOf(node) === "null" ? "" : node.text;
}

export type Entries = readonly (readonly [name: string, value: string])[];

export function keyWithMetadata(name: Key["name"], kind: ScalarKind, text: string, metadata: Entries): Key {
  const type = metadata.find(([entry]) => entry === "type")?.[1];
  const key = scalarKey(name, kind === "boolean" && (type ?? kind) !== kind ? "string" : kind, text);
  for (const [entry, value] of metadata) key.setMeta(entry, value);
  return key;
}

export function lastIndex(length: number): string {
  return length === 0 ? "" : arrayPart(length - 1);
}

/** The element in which a sequence keeps its own key. */
export function ownElement({ items: [first] }: Node): Node | undefined {
  const value = first && leafOf(first)?.value;
  return value?.text.startsWith(DIRECTORY_PREFIX) ? first : undefined;
}

/** Whether a map keeps its own key in this member. */
export function isOwnMember(member: Node): boolean {
  return member.name === DIRECTORY_VALUE && leafOf(member) !== undefined;
}

/** A map with such members has a key of its own, without `array` metadata, or it would be taken for an array. */
export function lookLikeElements(names: readonly (string | undefined)[]): boolean {
  return names.length > 0 && names.every((name) => arrayIndex(name ?? "") !== undefined);
}

/** The maps that a `<<` member merges, or the aliases of them. Undefined for any other member. */
export function mergeSources(member: Node): readonly Node[] | undefined {
  if (member.name !== "<<" || (member.key && !isMergeKey(resolved(member.key)))) return undefined;
  const sources = resolved(member).kind === "seq" ? resolved(member).items : [member];
  return sources.length > 0 && sources.every((source) => resolved(source).kind === "map") ? sources : undefined;
}

function isMergeKey({ style, properties }: Node): boolean {
  return properties?.tag === undefined ? style === "plain" : properties.tag === `${CORE_TAG}merge`;
}

const mergedMembers = new WeakMap<Node, readonly Node[]>();

/** A map's members, with those that it inherits in place of `<<`. Its own win, and then those of earlier sources. */
export function membersOf(map: Node): readonly Node[] {
  if (!map.items.some((item) => item.name === "<<")) return map.items;
  let members = mergedMembers.get(map);
  if (members) return members;
  const taken = new Set(map.items.filter((item) => !mergeSources(item)).map(({ name }) => name));
  const inherit = (source: Node): Node[] => {
    const inherited = membersOf(resolved(source)).filter(({ name }) => name === undefined || !taken.has(name));
    for (const { name } of inherited) taken.add(name);
    return inherited;
  };
  members = map.items.flatMap((item) => mergeSources(item)?.flatMap(inherit) ?? item);
  mergedMembers.set(map, members);
  return members;
}

/** Of two members with one name, the last counts. */
export function membersByName(map: Node): Map<string, Node> {
  const members = new Map<string, Node>();
  for (const member of membersOf(map)) if (member.name !== undefined) members.set(member.name, member);
  return members;
}
