import { rolesOf } from "@elektra/kdb/internal";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "[ROLE]",
  summary: "List the installed plugins and their aliases, or those that fill a role such as storage",
  options: ["null", "json"],

  async run({ database, options, output }, [role]) {
    const plugins = (await database.environment.loader.loadAll()).filter(
      (plugin) => role === undefined || rolesOf(plugin).includes(role),
    );
    const lines = plugins.flatMap(({ name, aliases = [], description }) =>
      [name, ...aliases].map((each) => (options.verbose ? `${each}\t${description}` : each)),
    );
    output.list(
      lines.sort(),
      plugins.map(({ name, aliases = [], description }) => ({ name, aliases, description })),
    );
  },
};
