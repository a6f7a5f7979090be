import { createInterface } from "node:readline";
import { isTerminal } from "../descriptors.js";
import { EXIT, Failure } from "../exit.js";
import type { Session } from "../session.js";

/** Returns if the user wants this to happen to these things: by `--force`, or by a yes on a terminal. */
export async function confirm({ options, output }: Session, action: string, things: readonly string[]): Promise<void> {
  if (options.force || options["dry-run"] || things.length === 0) return;
  output.complain([`This will ${action}:`, ...things].join("\n  "));
  if (!isTerminal(0)) throw new Failure(EXIT.options, "Nothing was changed. Add -f to go ahead");
  output.complain("Go ahead? [y/N]");
  const lines = createInterface({ input: process.stdin });
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (answer.done || !/^y(?:es)?$/i.test(answer.value.trim())) throw new Failure(EXIT.options, "Nothing was changed");
}
