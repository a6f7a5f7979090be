import type { Command } from "./command.js";

export const CARE_COMMANDS: [string, () => Promise<{ command: Command }>][] = [];
