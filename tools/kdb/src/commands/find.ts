import { KeyName } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { UsageError } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";

const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: "A-Za-z0-9",
    alpha: "A-Za-z",
    blank: " \\t",
    digit: "0-9",
    lower: "a-z",
    punct: "!-/:-@\\[-`{-~",
    space: "\\s",
    upper: "A-Z",
    xdigit: "0-9A-Fa-f",
  }),
);

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern.replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES.get(name) ?? whole));
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

export const help: Help = {
  summary: "List the keys whose names match a regular expression",
  examples: {
    "List every key that is called port": "kdb find '/port$'",
  },
};

export const command: Command = {
  usage: "REGEX",
  options: ["null", "json", ...FILE_OPTIONS],

  async run(session, [pattern = ""]) {
    const regex = compile(pattern);
    const { keys } = await session.readForListing(KeyName.of("cascading"));
    const names = Array.from(keys, ({ name }) => name.toString()).filter((name) => regex.test(name));
    session.output.explain(`size of all keys: ${keys.size}`);
    session.output.explain(`size of found keys: ${names.length}`);
    session.output.list(names);
  },
};
