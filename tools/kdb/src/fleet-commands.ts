import type { Command } from "./command.js";

export const FLEET_COMMANDS: [string, () => Promise<{ command: Command }>][] = [];
