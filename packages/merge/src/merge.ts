import { ElektraError, ErrorCode, KeyName, KeySet } from "@elektra/core";
import { type Conflict, mapSides, Referee, type Side, type Strategy } from "./conflict.js";
import { mergeOrder } from "./merge-order.js";
import { TreeMerge } from "./merge-trees.js";
import { treesOf } from "./tree.js";
import { entriesBelow, rootOf, type Version } from "./version.js";

/** How to merge. */
export interface MergeOptions {
  /** `preserve` unless given. */
  readonly strategy?: Strategy;
  /** The root of the result. That of `ours` unless given. */
  readonly root?: string | KeyName;
}

/** The outcome of a merge. */
export interface MergeResult {
  /** New keys, without inherited metadata. Where a conflict is unresolved, they have our side of it. */
  readonly keys: KeySet;
  /** Those that are unresolved. Unless there are none, `keys` lacks changes of theirs. */
  readonly conflicts: readonly Conflict[];
  /** Those in which a side gave way. */
  readonly resolved: readonly (Conflict & { readonly winner: Side })[];
}

const STRATEGIES: readonly unknown[] = ["preserve", "ours", "theirs"];

/** Combines what `ours` and `theirs` have changed since `base`. It changes none of them. */
export function merge(versions: Readonly<Record<Side, Version>>, options: MergeOptions = {}): MergeResult {
  const { strategy = "preserve" } = options;
  if (typeof strategy !== "function" && !STRATEGIES.includes(strategy)) {
    const reason = `A strategy is preserve, ours, theirs or a function, not ${strategy}`;
    throw new ElektraError(ErrorCode.Interface, reason, { module: "merge" });
  }
  const root = KeyName.parse(options.root ?? rootOf(versions.ours));
  const trees = mapSides(versions, (version) => treesOf(entriesBelow(version, root), root.parts.length));
  const referee = new Referee(strategy);
  const walker = new TreeMerge(referee);
  for (const namespace of new Set([...trees.ours.keys(), ...trees.theirs.keys()])) {
    walker.walk(
      root.withNamespace(namespace),
      mapSides(trees, (all) => all.get(namespace)),
    );
  }
  mergeOrder(walker.merged, root, referee);
  const { conflicts, resolved } = referee;
  return { keys: new KeySet(walker.merged.map(({ key }) => key)), conflicts, resolved };
}
