import type { Command } from "../command.js";
import { UsageError } from "../exit.js";
import { depthRange, FILE_OPTIONS } from "../options.js";

export const command: Command = {
  usage: "[NAME]",
  summary: "List the keys at and below a name",
  details: "Levels are counted from NAME, or from its children if it ends in /. With --file, NAME may be left out.",
  options: ["min-depth", "max-depth", "null", "json", ...FILE_OPTIONS],

  async run(session, [text = session.options.file === undefined ? undefined : "/"]) {
    if (text === undefined) throw new UsageError("It takes a name. kdb ls / lists every key");
    const { min, max } = depthRange(session.options);
    const parent = session.name(text);
    const top = parent.parts.length + (text.endsWith("/") ? 1 : 0);
    const { keys, all } = await session.readForListing(parent);
    const names = Array.from(keys.below(parent), ({ name }) => name).filter(
      ({ parts }) => parts.length - top >= min && parts.length - top < max,
    );
    session.output.explain(`size of all keys in mount point: ${all.size}`);
    session.output.explain(`size of requested keys: ${keys.below(parent).size}`);
    session.output.list(names.map(String));
  },
};
