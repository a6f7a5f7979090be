import { ElektraError } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { printable } from "../key-display.js";
import { FILE_OPTIONS } from "../options.js";
import { readKey } from "../single-key.js";

export const help: Help = {
  summary: "Print the value of a key, or a default, for scripts",
  details: "It prints no newline, and succeeds even if the database cannot be read.",
  examples: {
    "Use a value in a script, or 30 if there is none": "timeout=$(kdb sget /sw/shop/timeout 30)",
  },
};

export const command: Command = {
  usage: "NAME DEFAULT",
  options: ["json", ...FILE_OPTIONS],

  async run(session, [name = "", fallback = ""]) {
    const key = await readKey(session, name).catch((error: unknown) => {
      if (error instanceof ElektraError) session.warnings.push(error);
    });
    session.options["no-newline"] = true;
    session.output.value(key ? printable(key) : fallback);
  },
};
