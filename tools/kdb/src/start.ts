import { guardStandardOutput } from "./descriptors.js";
import { type FindCommand, run } from "./run.js";
import { shareCore } from "./shared-core.js";

export type ImportModule = (url: string) => Promise<unknown>;

export function start(importModule: ImportModule, findCommand: FindCommand): void {
  shareCore(importModule);
  guardStandardOutput();
  // All output is written synchronously, and an orderly shutdown would only take time.
  void run(process.argv.slice(2), findCommand).then((code) => process.exit(code));
}
