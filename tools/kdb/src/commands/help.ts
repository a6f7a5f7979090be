import type { Command, Help } from "../command.js";
import { loadAllCommands, loadCommand } from "../commands.js";
import { commandPage, overviewPage } from "../help/pages.js";

export const help: Help = {
  summary: "Explain a command, or list them all",
  examples: {
    "Explain set": "kdb help set",
  },
};

export const command: Command = {
  usage: "[COMMAND]",
  options: [],
  async run({ output }, [name]) {
    output.write(
      name === undefined
        ? overviewPage(await loadAllCommands(), output)
        : commandPage(name, await loadCommand(name), output),
    );
  },
};
