import { lstatSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import type { Paths } from "@elektra/core/plugin";
import { unless } from "./failures.js";

// Where a write keeps what is not the file itself.

const LONGEST_NAME = 48;

function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16);
}

/** Short enough for any file system. */
function shortName(file: string): string {
  const name = basename(file);
  return name.length <= LONGEST_NAME ? name : `${Array.from(name).slice(0, LONGEST_NAME).join("")}-${digest(name)}`;
}

/** A hidden name beside the file. */
export function sibling(file: string, purpose: string): string {
  return join(dirname(file), `.${shortName(file)}.kdb-${purpose}`);
}

/** It holds the claims and the journals of a file, and exists only during a write or after an interrupted one. */
export function lockFolder(file: string): string {
  return sibling(file, "lock");
}

/** It holds the journals of files in folders that the user may not write. */
export function spareRoot({ home }: Paths): string | undefined {
  const given = home === undefined ? process.env["XDG_STATE_HOME"] : undefined;
  const state = given && isAbsolute(given) ? given : `${home ?? process.env["HOME"] ?? "."}/.local/state`;
  return isAbsolute(state) ? `${state}/elektra-journals` : undefined;
}

export function spareFolder(root: string, target: string): string {
  return join(root, `${shortName(target)}-${digest(target)}`);
}

/** Not a link to one, which could lead a write anywhere. */
export function isFolder(path: string): boolean {
  const stats = unless(["ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG"], () =>
    lstatSync(path, { throwIfNoEntry: false }),
  );
  return stats?.isDirectory() === true;
}

export function uniqueSuffix(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}
