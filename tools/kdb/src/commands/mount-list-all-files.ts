import { isAbsolute } from "node:path";
import { ElektraError } from "@elektra/core";
import { assemblyOf } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "List the mounted files, whether or not they exist yet",
  examples: {
    "List the files": "kdb mount-list-all-files",
  },
};

export const command: Command = {
  usage: "",
  options: ["null", "json"],

  async run({ database, errors, output }) {
    const files = new Set<string>();
    for (const mount of (await database.table()).mounts) {
      // Built-in mountpoints are in no table, and other backends have servers rather than files.
      if (!("root" in mount.entry) || assemblyOf(mount.entry).plugins.get("backend")?.name !== "backend") continue;
      try {
        const location = (await mount.locate()) ?? "";
        if (isAbsolute(location)) files.add(location);
      } catch (error) {
        if (!(error instanceof ElektraError)) throw error;
        errors.push(error);
      }
    }
    output.list([...files].sort());
  },
};
