import { spawn } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants, readdirSync, statSync } from "node:fs";
import os from "node:os";
import { delimiter, isAbsolute, join } from "node:path";

const SIGNALS = ["SIGTERM", "SIGHUP"] as const;

export interface Tool {
  readonly name: string;
  readonly file: string;
}

/** An empty or relative entry would let the working directory choose the program. */
function foldersOf(variable: string): string[] {
  return (process.env[variable] ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
}

function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

function isProgram(file: string): boolean {
  const isExecutable = (): boolean => {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  };
  return attempt(isExecutable) === true;
}

function toolsIn(folder: string, pattern: RegExp): Tool[] {
  return (attempt(() => readdirSync(folder)) ?? []).sort().flatMap((entry) => {
    const name = pattern.exec(entry)?.[1];
    return name !== undefined && isProgram(join(folder, entry)) ? [{ name, file: join(folder, entry) }] : [];
  });
}

/** Every program in KDB_EXEC_PATH, and each kdb-NAME in PATH. Of two with one name, the first counts. */
export function findTools(): Tool[] {
  const all = [
    ...foldersOf("KDB_EXEC_PATH").flatMap((folder) => toolsIn(folder, /^(?:kdb-)?([^.].*)$/)),
    ...foldersOf("PATH").flatMap((folder) => toolsIn(folder, /^kdb-(.+)$/)),
  ];
  return all.filter(({ name }, index) => all.findIndex((tool) => tool.name === name) === index);
}

/** The exit code of an external command. Undefined if there is none of that name. */
export async function runTool(name: string, args: readonly string[]): Promise<number | undefined> {
  const tool = findTools().find((each) => each.name === name);
  if (!tool) return undefined;
  // The terminal interrupts the tool too, which decides what that means. Other signals are passed on.
  process.on("SIGINT", () => undefined);
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  const child = spawn(tool.file, args, { stdio: "inherit", env: { KDB: process.argv[1], ...process.env } });
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return code ?? 128 + os.constants.signals[signal];
}
