import type { Command, Help } from "../command.js";
import { candidatesFor } from "../completion/candidates.js";
import { SCRIPTS } from "../completion/scripts.js";
import { forBash, splitLine } from "../completion/shell-words.js";
import { UsageError } from "../exit.js";

export const help: Help = {
  summary: "Print the script that makes a shell complete commands, options and keys",
  details: [
    "To have it in every shell, add its line to that shell's start-up file:",
    "  ~/.bashrc                   source <(kdb completion bash)",
    "  ~/.zshrc, after compinit    source <(kdb completion zsh)",
    "  ~/.config/fish/config.fish  kdb completion fish | source",
    "LINE and WORD are how that script asks for the completions.",
  ].join("\n"),
  examples: {
    "Install it for fish":
      "mkdir -p ~/.config/fish/completions && kdb completion fish > ~/.config/fish/completions/kdb.fish",
  },
};

export const command: Command = {
  usage: "bash|zsh|fish [LINE [WORD]]",
  options: [],

  async run({ output }, [shell = "", line, tail = ""]) {
    const script = SCRIPTS.get(shell);
    if (script === undefined) throw new UsageError(`The shells are ${[...SCRIPTS.keys()].join(", ")}, not ${shell}`);
    if (line === undefined) {
      output.write(script);
      return;
    }
    const found = await candidatesFor(splitLine(line).words.slice(1));
    if (found === "files") output.list([found]);
    else if (shell === "bash")
      output.list([
        "words",
        ...forBash(
          line,
          tail,
          found.map(([word]) => word),
        ),
      ]);
    else output.list(["words", ...found.map((columns) => columns.filter(Boolean).join("\t"))]);
  },
};
