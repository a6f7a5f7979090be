import { describePlugin } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { asRefusal } from "../report.js";

export const help: Help = {
  summary: "Print a plugin's contract, or one clause of it",
  details: "Exits with 11 if there is no such clause.",
  examples: {
    "Print a contract": "kdb plugin-info range",
    "Print where the plugin runs": "kdb plugin-info range placements",
  },
};

export const command: Command = {
  usage: "PLUGIN [CLAUSE]",
  options: ["load", "plugins-config", "json"],

  async run({ database, output }, [name = "", clause]) {
    const plugin = await database.environment.loader.load(name).catch(asRefusal);
    const { infos, exports } = describePlugin(plugin);
    const variants = Object.entries((await plugin.genconf?.()) ?? {}).map(
      ([variant, config]) =>
        [
          `variants/${variant}`,
          Object.entries(config)
            .map((pair) => pair.join("="))
            .join(","),
        ] as const,
    );
    const clauses = new Map([...Object.entries(infos), ...variants]);
    if (clause === undefined) {
      const lines = Array.from(clauses, ([each, text]) => `${each}: ${text}`.trimEnd());
      output.list([`Exported symbols: ${exports.join(" ")}`, ...lines], {
        name: plugin.name,
        exports,
        ...Object.fromEntries(clauses),
      });
      return;
    }
    const text = clauses.get(clause);
    if (text === undefined)
      throw new Failure(EXIT.notFound, `clause not found. The clauses are ${[...clauses.keys()].join(", ")}`);
    output.value(text);
  },
};
