import { align, type Span } from "./align.js";
import { changedSide, mapSides, type Side, type Sides } from "./conflict.js";
import type { Numbering, Tree } from "./tree.js";

/** The versions of one element of the result. */
export type Slot = Sides<Tree | undefined>;

type Run = Sides<readonly Tree[]>;

export interface ArrayMerge {
  readonly numbering: Numbering;
  /** Without `array` metadata, a part such as `#0` may be a mere name, as in `/sw/app/#0/current`. */
  readonly isDeclared: boolean;
  readonly decide: (contested: Run) => Side;
}

/** Merges arrays as diff3 merges lines, except that changes may touch, and that edits of one element are merged too. */
export function mergeElements(lists: Run, { numbering, isDeclared, decide }: ArrayMerge): Slot[] {
  const print = (elements: readonly Tree[]): string => elements.map(numbering.numberOf).join();
  const spans = (side: Side): Span[] => align(lists.base, lists[side], numbering);
  const runs = runsOf(lists.base, spans("ours"), spans("theirs"));
  if (!changedSide(mapSides(lists, print)) && hasContestedMove(runs, numbering)) return taken(lists[decide(lists)]);

  return runs.flatMap((run) => {
    const { base, ours, theirs } = run;
    const isOneElement = base.length === 1 && ours.length === 1 && theirs.length === 1;
    if (isOneElement) return [{ base: base[0], ours: ours[0], theirs: theirs[0] }];
    const prints = mapSides(run, print);
    if (prints.ours === prints.theirs || (!isDeclared && base.length === 0))
      return (ours.length < theirs.length ? theirs : ours).map((_, at) => ({
        base: undefined,
        ours: ours[at],
        theirs: theirs[at],
      }));
    const side = changedSide(prints);
    return side ? run[side].map((tree) => alone(side, tree)) : taken(run[decide(run)]);
  });
}

function alone(side: Side, tree: Tree): Slot {
  return { base: undefined, ours: undefined, theirs: undefined, [side]: tree };
}

/** Elements that won a conflict, and so have nothing to be merged with. */
export function taken(elements: readonly Tree[]): Slot[] {
  return elements.map((tree) => alone("ours", tree));
}

/** Cuts the three lists wherever both sides have a boundary. What is inserted at a boundary is a run of its own. */
function runsOf(base: readonly Tree[], ours: readonly Span[], theirs: readonly Span[]): Run[] {
  const runs: Run[] = [];
  const sides = [ours, theirs].map((spans) => ({ spans, next: 0, end: 0 }));
  for (let start = 0; sides.some(({ spans, next }) => next < spans.length);) {
    const firsts = sides.map(({ next }) => next);
    const take = (side: (typeof sides)[number]): void => {
      side.end = (side.spans[side.next++] as Span).end;
    };
    const inserting = sides.filter(({ spans, next }) => spans[next]?.end === start);
    for (const side of inserting.length > 0 ? inserting : sides) take(side);
    const end = (): number => Math.max(...sides.map((side) => side.end));
    for (let behind; (behind = sides.find((side) => side.end < end()));) take(behind);
    const [our = [], their = []] = sides.map(({ spans, next }, at) =>
      spans.slice(firsts[at], next).flatMap(({ elements }) => elements),
    );
    runs.push({ base: base.slice(start, end()), ours: our, theirs: their });
    start = end();
  }
  return runs;
}

/** Both sides took an element from its place, and only one put it down at another. It would come back, or double. */
function hasContestedMove(runs: readonly Run[], { numberOf }: Numbering): boolean {
  const only = (some: readonly Tree[], others: readonly Tree[]): number[] => {
    const excluded = new Set(others.map(numberOf));
    return some.map(numberOf).filter((number) => !excluded.has(number));
  };
  const lifted = new Set(runs.flatMap(({ base, ours, theirs }) => only(base, [...ours, ...theirs])));
  return runs.some(({ base, ours, theirs }) =>
    [...only(ours, [...base, ...theirs]), ...only(theirs, [...base, ...ours])].some((number) => lifted.has(number)),
  );
}
