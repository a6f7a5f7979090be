import type { Command } from "../command.js";
import { loadAllCommands, loadCommand } from "../commands.js";
import { helpOf, overview } from "../help.js";

export const command: Command = {
  usage: "[COMMAND]",
  summary: "Explain a command, or list them all",
  options: [],
  async run({ output }, [name]) {
    output.write(name === undefined ? overview(await loadAllCommands()) : helpOf(name, await loadCommand(name)));
  },
};
