import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { printable } from "../key-display.js";
import { FILE_OPTIONS } from "../options.js";
import { transfer } from "../transfer.js";

export const help: Help = {
  summary: "Copy a key, or with -r all keys at and below it",
  details:
    "Exits with 11 if there is nothing to copy, or if a key with another value is in the way and --force is not given.",
  examples: {
    "Copy one key": "kdb cp user:/sw/shop/port user:/sw/shop/oldport",
    "Make your settings everyone's": "kdb cp -rf user:/sw/shop system:/sw/shop",
  },
};

export const command: Command = {
  usage: "SOURCE DESTINATION",
  options: ["recursive", "force", "dry-run", ...FILE_OPTIONS],

  run: (session, operands) =>
    transfer(session, operands, (keys, _originals, copies) => {
      for (const copy of session.options.force ? [] : copies) {
        const existing = keys.lookup(copy.name);
        if (existing && printable(existing) !== printable(copy)) {
          throw new Failure(
            EXIT.notFound,
            `Nothing was copied, because ${copy.name.toString()} has another value. Use -f to overwrite it`,
          );
        }
      }
      keys.append(copies);
    }),
};
