import type { Command, Help } from "../command.js";
import { CMERGE_STRATEGIES, cmergeRules, mergeOperands } from "../history/merging.js";

export const help: Help = {
  summary: "Merge as kdb merge does, but let ours win conflicts of metadata",
  details: [
    "--strategy our or their decides conflicts; with abort, a conflict changes nothing and exits with 12.",
    "A RESULT that has keys needs --force.",
  ].join("\n"),
  examples: {
    "Merge two versions of a file into a new one": "kdb cmerge ./ours.json ./theirs.json ./base.json ./merged.json",
  },
  choices: { "--strategy": CMERGE_STRATEGIES },
};

export const command: Command = {
  usage: "OURS THEIRS BASE RESULT [FORMAT]",
  options: ["strategy", "force", "dry-run"],
  run: (session, operands) => mergeOperands(session, operands, cmergeRules(session, 12)),
};
