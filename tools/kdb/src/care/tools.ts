import { accessSync, constants, readdirSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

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
