import type { Key } from "@elektra/core";
import type { Conflict, MergeResult } from "@elektra/merge";
import { isMasked, versionText } from "../change-display.js";
import type { Output } from "../output.js";

const SIDES = ["base", "ours", "theirs"] as const;

/** What one side did, in libelektra's words. */
function operationOf(conflict: Conflict, side: "ours" | "theirs"): string {
  if (conflict.kind === "metadata") return "CONFLICT_META";
  if (conflict[side].length === 0) return "CONFLICT_DELETE";
  return conflict.base.length === 0 ? "CONFLICT_ADD" : "CONFLICT_MODIFY";
}

/** With `withSides`, the values too. A key that is secret on one side is shown on none. */
export function describeConflict(conflict: Conflict, withSides: boolean): string {
  const { name, kind } = conflict;
  const masked = isMasked(SIDES.flatMap((side) => conflict[side]));
  const show = (key: Key): string => {
    const text = versionText(key, masked, kind === "metadata" ? key.metaEntries() : []);
    return kind === "array" ? `${key.name.toString()} = ${text}` : text;
  };
  return [
    name.toString(),
    `ours: ${operationOf(conflict, "ours")}, theirs: ${operationOf(conflict, "theirs")}`,
    ...(withSides ? SIDES.map((side) => `  ${side}: ${conflict[side].map(show).join(", ") || "(none)"}`) : []),
  ].join("\n");
}

export function conflictReport(conflicts: readonly Conflict[], withSides: boolean): string {
  return [
    `${conflicts.length} conflicts were detected that could not be resolved automatically:`,
    ...conflicts.map((conflict) => `${describeConflict(conflict, withSides)}\n`),
    "Merge unsuccessful.",
  ].join("\n");
}

const SUBJECTS = { value: "value", metadata: "metadata", array: "elements", layout: "comments or order" } as const;

/** What gave way without the user having chosen so is always told. */
export function reportResolved(output: Output, { resolved }: MergeResult, wasChosen: boolean): void {
  for (const { name, kind, winner } of resolved) {
    const line = `Both sides changed the ${SUBJECTS[kind]} of ${name.toString()}. The result has ${winner === "base" ? "the base's" : winner}`;
    if (wasChosen && kind !== "layout") output.explain(line);
    else output.complain(line, "yellow");
  }
}
