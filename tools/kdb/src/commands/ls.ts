import type { Command, Help } from "../command.js";
import { EXIT, UsageError } from "../exit.js";
import { treeLines } from "../key-tree.js";
import { meantName } from "../missing-key.js";
import { depthRange } from "../option-values.js";
import { FILE_OPTIONS } from "../options.js";

export const help: Help = {
  summary: "List the keys at and below a name",
  details: "Levels are counted from NAME, or from its children if it ends in /. With --file, NAME may be left out.",
  examples: {
    "List the keys of every namespace": "kdb ls /sw/shop",
    "Draw them with their values": "kdb ls --tree /sw/shop",
    "List the top level of a file": "kdb ls --file shop.json --max-depth 1",
  },
};

export const command: Command = {
  usage: "[NAME]",
  options: ["tree", "min-depth", "max-depth", "null", "json", ...FILE_OPTIONS],

  async run(session, [text]) {
    const { options, output } = session;
    const { min, max } = depthRange(options);
    const other = (["json", "null", "min-depth"] as const).find((option) => options[option] !== undefined);
    if (options.tree && other) throw new UsageError(`--tree does not go with --${other}`, EXIT.options);
    const parent = session.nameOrRoot(text);
    const top = parent.parts.length + (text === undefined || text.endsWith("/") ? 1 : 0);
    const { keys, all } = await session.readForListing(parent);
    const found = [...keys.below(parent)];
    output.explain(`size of all keys in mount point: ${all.size}`);
    output.explain(`size of requested keys: ${found.length}`);
    if (options.tree) output.list(treeLines(found, parent, top + max - 1 - parent.parts.length, output));
    else {
      const names = found.map(({ name }) => name);
      output.list(names.filter(({ parts }) => parts.length - top >= min && parts.length - top < max).map(String));
    }
    const meant = found.length === 0 && session.errors.length === 0 && (await meantName(session, parent));
    if (meant) output.complain(`There are no keys at or below ${parent.toString()}\nDid you mean ${meant.toString()}?`);
  },
};
