import { KeyName } from "@elektra/core";
import { confirm } from "../care/confirm.js";
import { suggestUser } from "../care/denial.js";
import { warnOfMasterPasswords } from "../care/master-passwords.js";
import type { Command, Help } from "../command.js";

const USER_TABLE = KeyName.parse("user:/elektra/mountpoints");
const SYSTEM_TABLE = KeyName.parse("system:/elektra/mountpoints");
const HOOKS = KeyName.parse("system:/elektra/hook");

export const help: Help = {
  summary: "Remove all mountpoints and global plugins. Their files stay as they are",
  details: "It asks first, or needs --force. --user removes only your own mounts.",
  examples: {
    "See what would be removed": "kdb umount-all --dry-run",
    "Remove them without a question": "kdb umount-all -f",
  },
};

export const command: Command = {
  usage: "",
  options: ["force", "user", "dry-run"],

  async run(session) {
    const { database, options } = session;
    const parents = options.user ? [USER_TABLE] : [USER_TABLE, SYSTEM_TABLE, HOOKS];
    // These very keys are set, so a mount that is made while the question waits gives a conflict.
    const keys = await database.get({ parents });
    const doomed = [...keys].filter(({ name }) => parents.some((parent) => parent.contains(name)));
    const names = doomed.flatMap(({ name }) => (HOOKS.contains(name) ? HOOKS.toString() : (name.parts[2] ?? [])));
    await confirm(session, "remove these mountpoints and settings", [...new Set(names)]);
    if (!options["dry-run"]) await warnOfMasterPasswords(session);
    for (const parent of parents) keys.cut(parent);
    await session.showDryRun(
      await database.set(keys, { parents }, options["dry-run"]).catch((error: unknown) => suggestUser(session, error)),
    );
  },
};
