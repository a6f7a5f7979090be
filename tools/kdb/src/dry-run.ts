import { decodeText } from "@elektra/core/internal";
import type { Written } from "@elektra/kdb/internal";
import { changeLines, isMasked, paintChange } from "./change-display.js";
import type { Output } from "./output.js";

const PATIENCE_MS = 2000;

/** Prints a unified diff for each text file, and the changed keys for any other source. */
export async function printDifferences(output: Output, written: readonly Written[]): Promise<void> {
  const { structuredPatch } = await import("diff");
  for (const { location = "", before, after, secret, changes } of written) {
    const [old, text] = [before, after].map((bytes) => decodeText(bytes ?? new Uint8Array()));
    const isText =
      after !== undefined &&
      !secret &&
      !changes.some(({ before, after }) => isMasked([before, after])) &&
      [old, text].every((decoded) => decoded?.fault === undefined && !decoded?.text.includes("\0"));
    const patch = isText
      ? structuredPatch("", "", old?.text ?? "", text?.text ?? "", "", "", { context: 3, timeout: PATIENCE_MS })
      : undefined;
    // An empty range is named by the line before it.
    const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
    const lines =
      patch?.hunks.flatMap((hunk) => [
        `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
        ...hunk.lines,
      ]) ?? changes.flatMap((change) => changeLines(change));
    if (lines.length === 0) continue;
    const painted = lines.map((line) => paintChange(output, line));
    output.write(`--- ${before || !after ? location : "/dev/null"}\n+++ ${location}\n${painted.join("\n")}\n`);
  }
}

/** For a command whose work is no difference between keys. */
export function announce(output: Output, action: string, things: readonly string[]): void {
  if (things.length > 0) output.report([`This would ${action}:`, ...things].join("\n  "));
}
