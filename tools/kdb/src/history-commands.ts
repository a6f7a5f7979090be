import type { Command } from "./command.js";

export const HISTORY_COMMANDS: [string, () => Promise<{ command: Command }>][] = [
  ["cmerge", () => import("./commands/cmerge.js")],
  ["diff", () => import("./commands/diff.js")],
  ["install-config-file", () => import("./commands/install-config-file.js")],
  ["merge", () => import("./commands/merge.js")],
  ["record-export", () => import("./commands/record-export.js")],
  ["record-reset", () => import("./commands/record-reset.js")],
  ["record-rm", () => import("./commands/record-rm.js")],
  ["record-start", () => import("./commands/record-start.js")],
  ["record-state", () => import("./commands/record-state.js")],
  ["record-stop", () => import("./commands/record-stop.js")],
  ["record-undo", () => import("./commands/record-undo.js")],
];
