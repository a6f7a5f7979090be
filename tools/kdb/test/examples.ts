import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { loadAllCommands } from "../dist/commands.js";
import { FIRST_STEPS } from "../dist/help/pages.js";
import { exampleShell } from "./example-database.js";

export const COMMANDS = await loadAllCommands();

export const EXAMPLES = [
  ...Array.from(COMMANDS, ([name, { help }]) => [name, Object.values(help.examples)]),
  ["kdb", Object.values(FIRST_STEPS)],
];

const ENDLESS = ["watch", "hub-zeromq"];

/** Keeps changing what the examples watch, until the command has printed something or has ended. */
async function keepChanging(sh, child, isDone) {
  for (let port = 1; !isDone() && child.exitCode === null; port++) {
    sh.write("shop.json", `{ "port": ${port} }`);
    await sh.kdb.update("user:/sw/shop", (keys) => (keys.lookup("user:/sw/shop/port").value = String(port)));
    await setTimeout(100);
  }
}

/** Runs a command's examples in order. With `isUnread`, their output goes to a pipe that has been closed. */
export async function runExamples(name, lines, isUnread = false) {
  const sh = await exampleShell(name);
  const env = sh.variables;
  for (const line of lines) {
    const isEndless = ENDLESS.includes(name);
    const stdio = ["ignore", "pipe", "pipe"];
    const child = spawn("sh", ["-ec", isEndless ? `exec ${line}` : line], { cwd: sh.paths.dir, env, stdio });
    onTestFinished(() => child.kill());
    const ended = Promise.all([text(child.stderr), once(child, "close")]);
    let hasPrinted = false;
    if (isUnread) child.stdout.destroy();
    else child.stdout.on("data", () => (hasPrinted = true));
    if (isEndless) await keepChanging(sh, child, () => hasPrinted);
    if (isEndless) child.kill();
    const [stderr, [status]] = await ended;
    expect({ line, status, stderr }).toEqual({ line, status: name === "diff" ? 1 : 0, stderr: "" });
  }
}
