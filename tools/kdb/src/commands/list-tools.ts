import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { dirname } from "node:path";
import { findTools } from "../care/tools.js";
import type { ToolRunner } from "../run.js";

const SIGNALS = ["SIGTERM", "SIGHUP"] as const;

export const command: ToolRunner = {
  usage: "",
  summary: "List the external commands",
  details: "kdb NAME runs the program NAME or kdb-NAME from a folder in KDB_EXEC_PATH, or kdb-NAME from one in PATH.",
  options: ["json"],

  run({ output }) {
    const tools = findTools();
    const lines = [...new Set(tools.map(({ file }) => dirname(file)))].flatMap((folder) => [
      `External tools located in ${folder}:`,
      ...tools.filter(({ file }) => dirname(file) === folder).map(({ name }) => name),
      "",
    ]);
    output.list(lines, tools);
  },

  async runTool(name, args) {
    const tool = findTools().find((each) => each.name === name);
    if (!tool) return undefined;
    // The terminal interrupts the tool too, which decides what that means. Other signals are passed on.
    process.on("SIGINT", () => undefined);
    for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
    const child = spawn(tool.file, args, { stdio: "inherit", env: { KDB: process.argv[1], ...process.env } });
    const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  },
};
