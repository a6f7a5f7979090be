import type { Scalar } from "./scalars.js";
import type { Node } from "./syntax.js";

// What a value is to become, told by how it differs from an old node. That node is never an alias, and it may be
// elsewhere in the file: then the new value is a copy of it.

export interface Kept {
  readonly kind: "kept";
  readonly old: Node;
}

export interface ScalarChange {
  readonly kind: "scalar";
  /** The scalar whose quotes and tag it takes over. */
  readonly old: Node | undefined;
  readonly scalar: Scalar;
}

export interface MapChange {
  readonly kind: "map";
  readonly old: Node | undefined;
  /** The members that differ. Null removes one. */
  readonly members: ReadonlyMap<string, Change | null>;
  /** How many it has afterwards. */
  readonly size: number;
}

export interface SeqChange {
  readonly kind: "seq";
  readonly old: Node | undefined;
  /** The old items that differ, by position. Null removes one. */
  readonly items: ReadonlyMap<number, Change | null>;
  readonly prepended: readonly Change[];
  readonly appended: readonly Change[];
  /** How many it has afterwards. */
  readonly size: number;
  /** Whether it is a value with its metadata. */
  readonly isLeaf: boolean;
}

export type Change = Kept | ScalarChange | MapChange | SeqChange;

export function kept(old: Node): Kept {
  return { kind: "kept", old };
}

export function isKept(change: Change | null, old: Node | undefined): boolean {
  return change?.kind === "kept" && change.old === old;
}

export function mapChange(old: Node | undefined, members: MapChange["members"], size: number): Change {
  return old && members.size === 0 ? kept(old) : { kind: "map", old, members, size };
}

export function seqChange(
  old: Node | undefined,
  { items = new Map(), prepended = [], appended = [], isLeaf = false }: Partial<SeqChange>,
): Change {
  const added = prepended.length + appended.length;
  if (old && items.size + added === 0) return kept(old);
  const removed = [...items.values()].filter((item) => item === null).length;
  return { kind: "seq", old, items, prepended, appended, size: (old?.items.length ?? 0) - removed + added, isLeaf };
}
