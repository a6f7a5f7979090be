import { existsSync, lstatSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";
import { resourceError, unless } from "./failures.js";
import { isFolder, lockFolder } from "./places.js";

/** Where a mountpoint's file is, and how it is treated. */
export interface Place {
  readonly file: string;
  /** The mode of a new file, before the umask. */
  readonly mode: number;
  /** The file is in a folder of Elektra's own, so it goes when its last key does. */
  readonly managed: boolean;
  /** Present if the search found no trusted file. Whatever is here must not be read, nor written unless trusted. */
  readonly isTrusted?: () => boolean;
}

/** The letters of a name such as `resolver_fm_hpu_b`: how to find the user's folder, and the system's. */
function variantOf(name: string): { user: string; system: string } {
  const [, , user = "hpu", system = "b"] = name.split("_");
  return { user, system };
}

export function locate(context: PluginContext): Place {
  const { definition, parent, paths } = context;
  const path = definition.lookup("system:/path")?.text ?? "";
  if (path === "") throw misconfigured(`The mountpoint ${parent.toString()} has no path`);
  if (definition.lookup("system:/path/exact")) return { file: resolve(path), mode: 0o666, managed: false };
  const managed = !isAbsolute(path) && !path.startsWith("~/");
  switch (parent.namespace) {
    case "spec": {
      const folder = paths.spec ?? variable("KDB_DB_SPEC") ?? "/usr/share/elektra/specification";
      return { file: resolve(folder, path), mode: 0o644, managed };
    }
    case "system":
      return {
        file: path.startsWith("~/") ? join(home(context), path.slice(2)) : systemFile(path, context),
        mode: 0o644,
        managed,
      };
    case "user": {
      const folder = managed ? (paths.user ?? userFolder(context)) : home(context);
      return { file: resolve(join(folder, path.startsWith("~/") ? path.slice(2) : path)), mode: 0o600, managed };
    }
    case "dir":
      return { ...searchUpwards(managed ? join(".dir", path) : path, context), mode: 0o600, managed };
    default:
      throw misconfigured(`Files are mounted in spec:/, dir:/, user:/ or system:/, not at ${parent.toString()}`);
  }
}

function systemFile(path: string, { name, paths }: PluginContext): string {
  const folder = paths.system ?? variable("KDB_DB_SYSTEM");
  if (folder !== undefined || !variantOf(name).system.includes("x")) return resolve(folder ?? "/etc/kdb", path);
  const folders = (variable("XDG_CONFIG_DIRS") ?? "").split(delimiter).filter((entry) => isAbsolute(entry));
  const candidates = folders.map((entry) => resolve(entry, path));
  return candidates.find((file) => existsSync(file)) ?? candidates.at(-1) ?? resolve("/etc/xdg", path);
}

function userFolder(context: PluginContext): string {
  const folder = context.paths.home === undefined ? variable("XDG_CONFIG_HOME") : undefined;
  return folder !== undefined && isAbsolute(folder) ? folder : join(home(context), ".config");
}

function home({ name, paths }: PluginContext): string {
  if (paths.home !== undefined) return paths.home;
  for (const letter of variantOf(name).user) {
    const folder = homeBy(letter);
    if (folder !== undefined && isAbsolute(folder)) return folder;
  }
  throw misconfigured("The home folder is not known. Set HOME or XDG_CONFIG_HOME to an absolute path");
}

function homeBy(letter: string): string | undefined {
  if (letter === "h") return variable("HOME");
  if (letter === "b") return "/home";
  if (letter === "u") return variable("USER")?.replace(/^/, "/home/");
  if (letter !== "p") return undefined;
  // Loaded on demand, because most runs never get here and would only pay for it at start-up.
  const { userInfo } = process.getBuiltinModule("node:os");
  return unless(["ERR_SYSTEM_ERROR"], () => userInfo().homedir);
}

/** The nearest trusted file from the working directory upwards; otherwise the place for a new one. */
function searchUpwards(path: string, { paths, warn }: PluginContext): Pick<Place, "file" | "isTrusted"> {
  const start = resolve(paths.dir ?? ".");
  const tail = join(sep, path);
  for (let folder = start; ; folder = dirname(folder)) {
    const file = folder.endsWith(sep) ? folder + tail.slice(1) : folder + tail;
    // A file that an unfinished set has removed still counts.
    if (existsSync(dirname(file)) && (existsSync(file) || isFolder(lockFolder(file)))) {
      if (isTrusted(file, folder)) return { file };
      warn(resourceError("This file is ignored, because it or its folder belongs to neither you nor root", file));
    }
    if (folder === dirname(folder)) break;
  }
  const file = join(start, path);
  return { file, isTrusted: () => isTrusted(file, start) };
}

/** Whoever owns a link or a folder on the way chooses the content as much as the file's owner does. */
function isTrusted(file: string, base: string): boolean {
  const trusted = [undefined, 0, process.geteuid?.()];
  for (let path = file; path.length > base.length; path = dirname(path)) {
    const owners = [lstatSync, statSync].map(
      (stat) => unless(["ENOTDIR", "EACCES", "ELOOP"], () => stat(path, { throwIfNoEntry: false }))?.uid,
    );
    if (!owners.every((owner) => trusted.includes(owner))) return false;
  }
  return true;
}

function variable(name: string): string | undefined {
  return process.env[name] === "" ? undefined : process.env[name];
}

function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "resolver" });
}
