import type { Command } from "./command.js";

export const FLEET_COMMANDS: [string, () => Promise<{ command: Command }>][] = [
  ["hub-zeromq", () => import("./commands/hub-zeromq.js")],
  ["mountOdbc", () => import("./commands/mount-odbc.js")],
];
