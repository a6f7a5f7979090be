import type { Command } from "../command.js";
import { loadAllCommands } from "../commands.js";

export const command: Command = {
  usage: "",
  summary: "List the commands",
  options: ["null", "json"],
  async run({ options, output }) {
    const commands = Array.from(await loadAllCommands(), ([name, { summary }]) => ({ name, summary }));
    output.explain(`number of all commands: ${commands.length}`);
    output.list(
      commands.map(({ name, summary }) => (options.verbose ? `${output.paint(name, "bold")}\t${summary}` : name)),
      commands,
    );
  },
};
