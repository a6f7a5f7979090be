import { existsSync, rmSync } from "node:fs";
import { Key, KeyName } from "@elektra/core";
import { CACHE_SWITCH } from "@elektra/kdb/internal";
import { folderOf } from "@elektra/plugin-cache/internal";
import type { Command, Help } from "../command.js";
import { announce } from "../dry-run.js";
import { UsageError } from "../exit.js";

const SETTINGS = new Map([
  ["enable", "1"],
  ["disable", "0"],
  ["default", undefined],
]);

export const help: Help = {
  summary: "Turn the cache of large files on or off, or empty it",
  details: "It is on by default. The setting is the machine's, and clear removes your own entries.",
  examples: {
    "Remove your own entries": "kdb cache clear",
    "Turn it off for all users": "kdb cache disable",
  },
};

export const command: Command = {
  usage: "enable|disable|default|clear",
  options: ["dry-run"],

  async run(session, [action = ""]) {
    if (action === "clear") {
      const folder = folderOf(session.database.environment.paths);
      if (folder === undefined || !existsSync(folder)) return;
      if (session.options["dry-run"]) announce(session.output, "remove this folder", [folder]);
      else rmSync(folder, { recursive: true, force: true });
      return;
    }
    if (!SETTINGS.has(action)) throw new UsageError(`It takes enable, disable, default or clear, not ${action}`);
    const value = SETTINGS.get(action);
    await session.update({ parents: [KeyName.parse(CACHE_SWITCH)], exact: true }, (keys) =>
      value === undefined ? keys.remove(CACHE_SWITCH) : keys.append(new Key(CACHE_SWITCH, value)),
    );
  },
};
