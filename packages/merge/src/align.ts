import { commonItems, type Pair } from "./common-items.js";
import { membersOf, type Numbering, type Tree } from "./tree.js";

/** The elements from `start` to `end` of the base, and what one side has in their place. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly elements: readonly Tree[];
}

/**
 * Tells what became of each element of the base. One that stayed, was edited or was removed is a span of its own.
 * The spans cover the base, in order.
 */
export function align(base: readonly Tree[], side: readonly Tree[], { numberOf }: Numbering): Span[] {
  const same = commonItems(base.map(numberOf), side.map(numberOf));
  const pairs = gapsOf(same, base.length, side.length).flatMap(({ from: [x, y], to, isLast }) => [
    ...editedPairs(base.slice(x, to[0]), side.slice(y, to[1])).map(([i, j]): Pair => [x + i, y + j]),
    ...(isLast ? [] : [to]),
  ]);
  return gapsOf(pairs, base.length, side.length).flatMap(({ from: [x, y], to: [endX, endY], isLast }) => [
    ...(y < endY
      ? [{ start: x, end: endX, elements: side.slice(y, endY) }]
      : base.slice(x, endX).map((_, at) => ({ start: x + at, end: x + at + 1, elements: [] }))),
    ...(isLast ? [] : [{ start: endX, end: endX + 1, elements: side.slice(endY, endY + 1) }]),
  ]);
}

/** What lies before each pair, and after the last. */
function gapsOf(pairs: readonly Pair[], ...lengths: Pair): { from: Pair; to: Pair; isLast: boolean }[] {
  return [...pairs, lengths].map((to, at) => {
    const [x, y] = pairs[at - 1] ?? [-1, -1];
    return { from: [x + 1, y + 1], to, isLast: at === pairs.length };
  });
}

/** Which of the elements that differ are edits of each other: those that are alike, and then those in the same place. */
function editedPairs(old: readonly Tree[], current: readonly Tree[]): Pair[] {
  if (old.length === 0 || current.length === 0) return [];
  const alike = alikePairs(old, current);
  // Elements were both edited and moved. Going by place would apply the other side's edit to the wrong one.
  if (alike.some(([, y], at) => y <= (alike[at - 1]?.[1] ?? -1))) return [];
  return gapsOf(alike, old.length, current.length).flatMap(({ from: [x, y], to, isLast }) => [
    ...(to[0] - x === to[1] - y ? Array.from({ length: to[0] - x }, (_, at): Pair => [x + at, y + at]) : []),
    ...(isLast ? [] : [to]),
  ]);
}

/** Elements are alike if they share half of their members, and one that no other element has, such as a name. */
function alikePairs(old: readonly Tree[], current: readonly Tree[]): Pair[] {
  const [before, after] = [old.map((tree) => membersOf(tree)), current.map((tree) => membersOf(tree))];
  const [oldOwners, owners] = [soleOwners(before), soleOwners(after)];
  return before.flatMap((members, x): Pair[] => {
    const candidates = new Set(members.flatMap((member) => (oldOwners.has(member) ? (owners.get(member) ?? []) : [])));
    const own = new Set(members);
    const scored = Array.from(candidates, (y) => ({ y, shared: after[y]?.filter((it) => own.has(it)).length ?? 0 }));
    const [best, second] = scored.sort((a, b) => b.shared - a.shared);
    return best && best.shared !== second?.shared && 2 * best.shared >= members.length ? [[x, best.y]] : [];
  });
}

function soleOwners(lists: readonly (readonly string[])[]): Map<string, number> {
  const owners = new Map<string, number>();
  const repeated = new Set<string>();
  for (const [at, members] of lists.entries()) {
    for (const member of members) {
      if (owners.has(member)) repeated.add(member);
      owners.set(member, at);
    }
  }
  for (const member of repeated) owners.delete(member);
  return owners;
}
