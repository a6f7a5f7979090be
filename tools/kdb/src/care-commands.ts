import type { Command } from "./command.js";

export const CARE_COMMANDS: [string, () => Promise<{ command: Command }>][] = [
  ["backup", () => import("./commands/backup.js")],
  ["list-tools", () => import("./commands/list-tools.js")],
  ["mount-list-all-files", () => import("./commands/mount-list-all-files.js")],
  ["mountpoint-info", () => import("./commands/mountpoint-info.js")],
  ["reset", () => import("./commands/reset.js")],
  ["reset-elektra", () => import("./commands/reset-elektra.js")],
  ["restore", () => import("./commands/restore.js")],
  ["shell", () => import("./commands/shell.js")],
  ["stash", () => import("./commands/stash.js")],
  ["umount-all", () => import("./commands/umount-all.js")],
];
