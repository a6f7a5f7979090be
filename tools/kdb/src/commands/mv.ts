import type { Command, Help } from "../command.js";
import { FILE_OPTIONS } from "../options.js";
import { transfer } from "../transfer.js";

export const help: Help = {
  summary: "Move a key, or with -r all keys at and below it",
  details: "Keys that are in the way are overwritten. Exits with 11 if there is nothing to move.",
  examples: {
    "Rename a tree": "kdb mv -r user:/sw/shop user:/sw/store",
    "Rename a key in a file": "kdb mv --file shop.json /host /hostname",
  },
};

export const command: Command = {
  usage: "SOURCE DESTINATION",
  options: ["recursive", "dry-run", ...FILE_OPTIONS],

  run: (session, operands) =>
    transfer(session, operands, (keys, originals, copies) => {
      for (const { name } of originals) keys.remove(name);
      keys.append(copies);
    }),
};
