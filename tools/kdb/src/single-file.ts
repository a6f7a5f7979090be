import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { ElektraError, ErrorCode, KeyName } from "@elektra/core";
import { type Database, formatOf, type MountPlan, planMount } from "@elektra/kdb/internal";
import { UsageError } from "./exit.js";
import { parseConfig } from "./option-values.js";
import { asRefusal } from "./report.js";

// A file that is named on the command line, and is in no mount table.

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The path in the form that mounts exactly that file. */
export function exactPath(file: string): string {
  return `./${relative(".", file)}`;
}

export function missingFile(file: string): ElektraError {
  const reason = "There is no such file, or you may not enter its folder. Check the path";
  return new ElektraError(ErrorCode.Resource, reason, { module: "kdb", file: resolve(file) });
}

/** Mounts it at `/`. `asked` is a format with its options, and `remedy` says how to give one. */
export function planFile(
  { environment }: Database,
  file: string,
  asked: string | undefined,
  remedy: string,
): Promise<MountPlan> {
  const [format = formatOf(file), ...settings] = asked?.split(",") ?? [];
  if (format === undefined)
    throw new UsageError(`The name ${file} does not tell its format. ${remedy}; kdb plugin-list storage shows them`);
  const request = {
    mountpoint: KeyName.of("cascading"),
    path: exactPath(file),
    resolver: "resolver",
    plugins: [],
    format,
    config: parseConfig(settings.join(",")),
  };
  return planMount(request, environment).catch(asRefusal);
}
