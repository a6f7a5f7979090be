import type { Command } from "../command.js";
import { cmergeRules, mergeOperands } from "../history/merging.js";

export const command: Command = {
  usage: "OURS THEIRS BASE RESULT [FORMAT]",
  summary: "Merge as kdb merge does, but let ours win conflicts of metadata",
  details: [
    "--strategy our or their decides conflicts; with abort, a conflict changes nothing and exits with 12.",
    "A RESULT that has keys needs --force.",
  ].join("\n"),
  options: ["strategy", "force", "dry-run"],
  run: (session, operands) => mergeOperands(session, operands, cmergeRules(session, 12)),
};
