import type { Command } from "./command.js";
import { CARE_COMMANDS } from "./care-commands.js";
import { FLEET_COMMANDS } from "./fleet-commands.js";
import { HISTORY_COMMANDS } from "./history-commands.js";
import { EXIT, Failure } from "./exit.js";

const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ...CARE_COMMANDS,
  ...FLEET_COMMANDS,
  ...HISTORY_COMMANDS,
  ["basename", () => import("./commands/basename.js")],
  ["cache", () => import("./commands/cache.js")],
  ["complete", () => import("./commands/complete.js")],
  ["convert", () => import("./commands/convert.js")],
  ["cp", () => import("./commands/cp.js")],
  ["dirname", () => import("./commands/dirname.js")],
  ["editor", () => import("./commands/editor.js")],
  ["explain", () => import("./commands/explain.js")],
  ["export", () => import("./commands/export.js")],
  ["file", () => import("./commands/file.js")],
  ["find", () => import("./commands/find.js")],
  ["gen", () => import("./commands/gen.js")],
  ["get", () => import("./commands/get.js")],
  ["help", () => import("./commands/help.js")],
  ["import", () => import("./commands/import.js")],
  ["list-commands", () => import("./commands/list-commands.js")],
  ["ls", () => import("./commands/ls.js")],
  ["meta-get", () => import("./commands/meta-get.js")],
  ["meta-ls", () => import("./commands/meta-ls.js")],
  ["meta-rm", () => import("./commands/meta-rm.js")],
  ["meta-set", () => import("./commands/meta-set.js")],
  ["meta-show", () => import("./commands/meta-show.js")],
  ["mount", () => import("./commands/mount.js")],
  ["mv", () => import("./commands/mv.js")],
  ["namespace", () => import("./commands/namespace.js")],
  ["plugin-check", () => import("./commands/plugin-check.js")],
  ["plugin-info", () => import("./commands/plugin-info.js")],
  ["plugin-list", () => import("./commands/plugin-list.js")],
  ["remount", () => import("./commands/remount.js")],
  ["rm", () => import("./commands/rm.js")],
  ["set", () => import("./commands/set.js")],
  ["sget", () => import("./commands/sget.js")],
  ["spec-mount", () => import("./commands/spec-mount.js")],
  ["test", () => import("./commands/test.js")],
  ["umount", () => import("./commands/umount.js")],
  ["validate", () => import("./commands/validate.js")],
  ["watch", () => import("./commands/watch.js")],
]);

export async function loadCommand(name: string): Promise<Command> {
  const load = COMMANDS.get(name);
  if (!load)
    throw new Failure(EXIT.unknownCommand, `The command kdb ${name} is not known. kdb help lists the commands`);
  return (await load()).command;
}

export async function loadAllCommands(): Promise<Map<string, Command>> {
  return new Map(
    await Promise.all(Array.from(COMMANDS.keys(), async (name) => [name, await loadCommand(name)] as const)),
  );
}
