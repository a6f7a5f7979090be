import type { Command, Help } from "../command.js";
import { loadAllCommands } from "../commands.js";

export const help: Help = {
  summary: "List the commands",
  examples: {
    "List them with their summaries": "kdb list-commands -v",
  },
};

export const command: Command = {
  usage: "",
  options: ["null", "json"],
  async run({ options, output }) {
    const commands = Array.from(await loadAllCommands(), ([name, { help }]) => ({ name, summary: help.summary }));
    commands.sort((a, b) => (a.name < b.name ? -1 : 1));
    output.explain(`number of all commands: ${commands.length}`);
    output.list(
      commands.map(({ name, summary }) => (options.verbose ? `${output.paint(name, "bold")}\t${summary}` : name)),
      commands,
    );
  },
};
