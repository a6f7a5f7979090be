import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { Paths } from "@elektra/core/plugin";

const MOST_ENTRIES = 64;

export function folderOf({ home }: Paths): string | undefined {
  const given = home === undefined ? process.env["XDG_CACHE_HOME"] : undefined;
  const base = given && isAbsolute(given) ? given : join(home ?? process.env["HOME"] ?? ".", ".cache");
  return isAbsolute(base) ? join(base, "elektra", "keys") : undefined;
}

function isOwn(path: string, closedBits = 0): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return !!stats && stats.uid === (process.geteuid?.() ?? stats.uid) && (stats.mode & closedBits) === 0;
}

/** A link has every bit of its mode set, so it never passes. */
function isPrivate(path: string): boolean {
  return isOwn(path, process.platform === "win32" ? 0 : 0o077);
}

export function readEntry(folder: string, name: string): Buffer | undefined {
  return isPrivate(folder) && isPrivate(join(folder, name)) ? readFileSync(join(folder, name)) : undefined;
}

/** With sudo, the home folder may be another user's, and must not get folders of root's. */
export function makeFolder(folder: string): boolean {
  let nearest = folder;
  while (!lstatSync(nearest, { throwIfNoEntry: false })) nearest = join(nearest, "..");
  if (isOwn(nearest)) mkdirSync(folder, { recursive: true, mode: 0o700 });
  return isPrivate(folder);
}

/** It is not synced, because one that a crash has damaged fails its checksum. The oldest entries make room. */
export function writeEntry(folder: string, name: string, content: Uint8Array): void {
  const draft = join(folder, `${name}.${process.pid}`);
  try {
    writeFileSync(draft, content, { mode: 0o600 });
    renameSync(draft, join(folder, name));
  } finally {
    rmSync(draft, { force: true });
  }
  const ages = readdirSync(folder).map((each) => ({ each, time: lstatSync(join(folder, each)).mtimeMs }));
  for (const { each } of ages.sort((a, b) => b.time - a.time).slice(MOST_ENTRIES)) rmSync(join(folder, each));
}
