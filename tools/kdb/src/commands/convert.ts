import { KeyName } from "@elektra/core";
import type { Command } from "../command.js";
import { Stream } from "../streams.js";

/** Its base name is what a format calls the root, if it must call it something. */
const ROOT = KeyName.parse("user:/config");

export const command: Command = {
  usage: "[FROM [TO [INPUT [OUTPUT]]]]",
  summary: "Convert a file from one format to another, without the database",
  details: "The formats are dump, and the files standard input and output, unless they are given.",
  options: ["plugins-config"],

  async run(session, [from, to, input, output]) {
    const source = await Stream.open(session, ROOT, from, input);
    const target = await Stream.open(session, ROOT, to, output);
    await target.write(await source.read());
  },
};
