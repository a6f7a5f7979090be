import { rolesOf } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { isTerminal } from "../descriptors.js";
import { didYouMean } from "../suggestions.js";

export const help: Help = {
  summary: "List the installed plugins and their aliases, or those that fill a role such as storage",
  examples: {
    "List the formats, and what each is for": "kdb plugin-list -v storage",
  },
};

export const command: Command = {
  usage: "[ROLE]",
  options: ["null", "json"],

  async run({ database, options, output }, [role]) {
    const all = await output.during("Loading the plugins", () => database.environment.loader.loadAll());
    const plugins = all.filter((plugin) => role === undefined || rolesOf(plugin).includes(role));
    if (role !== undefined && plugins.length === 0 && isTerminal(2))
      output.complain(`No plugin has the role ${role}${didYouMean(role, all.flatMap(rolesOf))}`);
    const lines = plugins.flatMap(({ name, aliases = [], description }) =>
      [name, ...aliases].map((each) => (options.verbose ? `${each}\t${description}` : each)),
    );
    output.list(
      lines.sort(),
      plugins.map(({ name, aliases = [], description }) => ({ name, aliases, description })),
    );
  },
};
