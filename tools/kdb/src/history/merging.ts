import type { KeyName, KeySet } from "@elektra/core";
import { type Conflict, diff, merge, type MergeResult, type Side } from "@elektra/merge";
import { EXIT, Failure, UsageError } from "../exit.js";
import { choose } from "../questions.js";
import type { Session } from "../session.js";
import { conflictReport, describeConflict, reportResolved } from "./conflicts.js";
import { Tree } from "./tree.js";

export type Versions = Record<Side, KeySet>;

export interface MergeRules {
  /** The side that wins every conflict, if the user chose one. */
  readonly winner: "ours" | "theirs" | undefined;
  /** Without a winner, ours keeps its metadata where the values are no conflict. */
  readonly keepsOurMetadata?: boolean;
  /** The result is their version. */
  readonly isCut?: boolean;
  /** Keys at the result's place that the merge does not have stay. */
  readonly keepsOthers?: boolean;
  readonly conflictExitCode: number;
  readonly showsSides: boolean;
}

export const CMERGE_STRATEGIES: readonly string[] = ["abort", "our", "their"];

/** The rules for the strategies of cmerge, which install-config-file shares. */
export function cmergeRules({ options: { strategy = "abort" } }: Session, conflictExitCode: number): MergeRules {
  if (!CMERGE_STRATEGIES.includes(strategy))
    throw new UsageError(`The strategies are ${CMERGE_STRATEGIES.join(", ")}, not ${strategy}`);
  const winner = strategy === "abort" ? undefined : strategy === "our" ? "ours" : "theirs";
  return { winner, keepsOurMetadata: true, conflictExitCode, showsSides: true };
}

/** Throws if a conflict remains. */
export async function mergeVersions(
  session: Session,
  versions: Versions,
  root: KeyName,
  rules: MergeRules,
): Promise<MergeResult> {
  const sides = rules.isCut ? { ...versions, base: versions.ours } : versions;
  const strategy = ({ kind }: Conflict): Side | undefined =>
    rules.winner ?? (kind === "metadata" && rules.keepsOurMetadata ? "ours" : undefined);
  const result = merge(sides, { root, strategy });
  if (result.conflicts.length === 0) return result;
  if (!session.options.interactive)
    throw new Failure(rules.conflictExitCode, conflictReport(result.conflicts, rules.showsSides));
  // The same versions give the same conflicts, in the same order.
  const questions = result.conflicts.map((conflict) => describeConflict(conflict, true));
  const answers = await choose(session, questions, ["ours", "theirs", "base"]);
  return merge(sides, { root, strategy: (conflict) => strategy(conflict) ?? answers.shift() });
}

/** Makes `old`, which are among `keys`, into `merged`. A key that stays the same is not touched. */
export function replaceKeys(keys: KeySet, old: KeySet, merged: KeySet, keepsOthers = false): void {
  for (const { name, after } of diff(old, merged, { layout: true })) {
    if (after) keys.append(after.dup());
    else if (!keepsOthers) keys.remove(name);
  }
}

/** What merge and cmerge share. */
export async function mergeOperands(session: Session, operands: readonly string[], rules: MergeRules): Promise<void> {
  const trees: Tree[] = [];
  for (const text of operands.slice(0, 4)) trees.push(await Tree.open(session, text, operands[4], true));
  const [ours, theirs, base, target] = trees as [Tree, Tree, Tree, Tree];
  const result = await target.update(async (keys) => {
    const old = target.own(keys).below(target.root);
    if (old.size > 0 && !session.options.force)
      throw new Failure(EXIT.failed, "There are keys in the result path. Use -f to override them.");
    // They are read after the result, so that a write to a side that is also the result makes this start again.
    const versions = { ours: await ours.read(), theirs: await theirs.read(), base: await base.read() };
    const merged = await mergeVersions(session, versions, target.root, rules);
    replaceKeys(keys, old, merged.keys, rules.keepsOthers);
    return merged;
  });
  reportResolved(session.output, result, rules.winner !== undefined || session.options.interactive === true);
  session.output.explain(`${result.keys.size} keys in the result`);
}
