import { spawn } from "node:child_process";
import { once } from "node:events";

/** Runs Node, and gives the signal that ended it, or its exit code. */
export async function node(args, options) {
  const [code, signal] = await once(spawn(process.execPath, args, { stdio: "inherit", ...options }), "exit");
  return signal ?? code;
}
