import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { tool } from "./programs.js";

export const NODE_VERSIONS = { 20: "20.20.2", 22: "22.23.3", 24: "24.21.0" };

/** A copy of Node that every user may run. npx keeps what it has downloaded for the next time. */
export async function installNode(scratch, major) {
  const folder = join(scratch, `node-${major}`);
  mkdirSync(folder);
  const program = process.version.startsWith(`v${major}.`)
    ? process.execPath
    : await tool(folder, "npx", "-y", `node@${NODE_VERSIONS[major]}`, "-p", "process.execPath");
  copyFileSync(program.trimEnd(), join(folder, "node"));
  return join(folder, "node");
}
