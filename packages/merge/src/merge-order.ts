import type { Key, KeyName } from "@elektra/core";
import { changedSide, mapSides, type Referee, type Side, type Sides } from "./conflict.js";
import type { Entry } from "./version.js";

/** A key of the result, and the keys that it was made from. */
export interface Merged {
  readonly key: Key;
  readonly from: Sides<Entry | undefined>;
}

function placeOf({ from }: Merged, side: Side): number | undefined {
  const order = from[side]?.own.getMeta("order") ?? "";
  return /^-?\d+$/.test(order) ? Number(order) : undefined;
}

/**
 * Settles the `order` metadata. One new line renumbers all that follow, so the sequences are merged and not the numbers:
 * that of the side which moved keys, with the other side's new keys after those that they followed.
 */
export function mergeOrder(keys: readonly Merged[], root: KeyName, referee: Referee): void {
  const all = keys.filter((item) => (placeOf(item, "ours") ?? placeOf(item, "theirs")) !== undefined);
  const sequence = (side: Side, items: readonly Merged[]): Merged[] =>
    items
      .map((item) => ({ item, place: placeOf(item, side) ?? NaN }))
      .filter(({ place }) => !Number.isNaN(place))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
  const sides: Sides<Side> = { base: "base", ours: "ours", theirs: "theirs" };
  const shared = sequence("base", all).filter(
    (item) => placeOf(item, "ours") !== undefined && placeOf(item, "theirs") !== undefined,
  );
  const kept = mapSides(sides, (side) => sequence(side, shared));
  const mover = changedSide(mapSides(kept, (items) => items.map(({ key }) => key.name.toString()).join("\0")));
  if (!mover) {
    const given = mapSides(sides, (side) => kept[side].map(({ from }) => (from[side] as Entry).given));
    referee.noteLayout(root, given, "ours");
  }

  const leader = mover ?? "ours";
  const leading = sequence(leader, all);
  const followers = new Map<Merged | undefined, Merged[]>([
    [undefined, []],
    ...leading.map((it) => [it, []] as [Merged, Merged[]]),
  ]);
  let previous: Merged | undefined;
  for (const item of sequence(leader === "ours" ? "theirs" : "ours", all)) {
    if (followers.has(item)) previous = item;
    else followers.get(previous)?.push(item);
  }
  const merged = [...followers].flatMap(([item, after]) => (item ? [item, ...after] : after));

  // Numbers that already tell this sequence stay, so that a file sees no move where there is none.
  const fitting = (["ours", "theirs"] as const).find((side) =>
    merged.every((item, at) => {
      const before = merged[at - 1];
      return (placeOf(item, side) ?? NaN) >= ((before && placeOf(before, side)) ?? -Infinity);
    }),
  );
  const first = (leading[0] && placeOf(leading[0], leader)) ?? 0;
  for (const [at, item] of merged.entries())
    item.key.setMeta("order", String(fitting ? placeOf(item, fitting) : first + at));
}
