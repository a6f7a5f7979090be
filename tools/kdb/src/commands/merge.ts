import type { Command, Help } from "../command.js";
import { mergeOperands } from "../history/merging.js";
import { mergeStrategy, STRATEGIES } from "../option-values.js";

export const help: Help = {
  summary: "Combine what two trees or files have changed since a third",
  details: [
    "Each is a key name, or a file such as ./app.toml. FORMAT is for files whose names do not tell it.",
    "--strategy ours or theirs decides conflicts; with preserve, a conflict changes nothing and exits with 11.",
    "cut takes their version as it is, and import keeps the keys of RESULT that the merge does not have.",
    "A RESULT that has keys needs --force.",
  ].join("\n"),
  examples: {
    "Merge two versions of a file into a new one": "kdb merge ./ours.json ./theirs.json ./base.json ./merged.json",
    "Merge into ours, which wins any conflict":
      "kdb merge -f -s ours ./ours.json ./theirs.json ./base.json ./ours.json",
  },
  choices: { "--strategy": STRATEGIES },
};

export const command: Command = {
  usage: "OURS THEIRS BASE RESULT [FORMAT]",
  options: ["strategy", "force", "interactive", "dry-run"],

  run(session, operands) {
    const strategy = mergeStrategy(session.options);
    return mergeOperands(session, operands, {
      winner: strategy === "ours" || strategy === "theirs" ? strategy : undefined,
      isCut: strategy === "cut",
      keepsOthers: strategy === "import",
      conflictExitCode: 11,
      showsSides: session.options.verbose === true,
    });
  },
};
