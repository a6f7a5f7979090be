import { KeyName } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { Stream } from "../streams.js";

/** Its base name is what a format calls the root, if it must call it something. */
const ROOT = KeyName.parse("user:/config");

export const help: Help = {
  summary: "Convert a file from one format to another, without the database",
  details: "The formats are dump, and the files standard input and output, unless they are given.",
  examples: {
    "Print a JSON file as YAML": "kdb convert json yaml < shop.json",
    "Write it to a TOML file": "kdb convert json toml shop.json shop.toml",
  },
};

export const command: Command = {
  usage: "[FROM [TO [INPUT [OUTPUT]]]]",
  options: ["plugins-config"],

  async run(session, [from, to, input, output]) {
    const source = await Stream.open(session, ROOT, from, input);
    const target = await Stream.open(session, ROOT, to, output);
    await target.write(await source.read());
  },
};
