import { createHash } from "node:crypto";
import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { EXIT, Failure } from "../exit.js";
import { isFileResolver, NAMESPACES, type Place } from "./places.js";
import type { RawFile } from "./raw-files.js";

// A backup is a folder: a numbered copy of each file, and a manifest, which is written last.

const VERSION = 1;
const MANIFEST = "manifest.json";

export interface Ownership {
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}

interface Entry extends Place {
  /** Where it was. */
  readonly location: string;
  /** Absent if there was no such file. */
  readonly copy?: Ownership & { readonly file: string; readonly sha256: string };
}

export interface SavedFile extends Entry {
  readonly content: Uint8Array | undefined;
}

function backupsFolder(): string {
  const state = process.env["XDG_STATE_HOME"] ?? "";
  return join(isAbsolute(state) ? state : join(homedir(), ".local/state"), "elektra/backups");
}

const digest = (content: Uint8Array): string => createHash("sha256").update(content).digest("hex");

function syncFolder(folder: string): void {
  const fd = fs.openSync(folder, "r");
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Its name is the time in seconds, or the next number that is free. */
function newFolder(parent: string): string {
  fs.mkdirSync(parent, { recursive: true, mode: 0o700 });
  for (let id = Math.floor(Date.now() / 1000); ; id++) {
    try {
      fs.mkdirSync(join(parent, String(id)), 0o700);
      return String(id);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

/** Returns the backup's name, once it is safely on disk. */
export function saveBackup(files: readonly RawFile[]): string {
  const parent = backupsFolder();
  const id = newFolder(parent);
  const folder = join(parent, id);
  const write = (name: string, content: Uint8Array | string): void => {
    fs.writeFileSync(join(folder, name), content, { flag: "wx", mode: 0o600, flush: true });
  };
  try {
    const entries = files.map(({ place: { namespace, path, isExact, resolver }, location, content }, index): Entry => {
      const entry = { namespace, path, isExact, resolver, location };
      if (!content) return entry;
      const { mode, uid, gid } = fs.statSync(location);
      write(String(index), content);
      return { ...entry, copy: { file: String(index), sha256: digest(content), mode: mode & 0o777, uid, gid } };
    });
    write(MANIFEST, `${JSON.stringify({ elektraBackup: VERSION, files: entries }, undefined, 2)}\n`);
    for (const each of [folder, parent, dirname(parent)]) syncFolder(each);
  } catch (error) {
    fs.rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return id;
}

/** The oldest comes first. */
export function listBackups(): string[] {
  const parent = backupsFolder();
  const names = fs.existsSync(parent) ? fs.readdirSync(parent) : [];
  return names.filter((id) => /^\d{1,12}$/.test(id) && fs.existsSync(join(parent, id, MANIFEST))).sort();
}

export function describeBackup(name: string): { name: string; time: string; folder: string } {
  return { name, time: new Date(Number(name) * 1000).toISOString(), folder: join(backupsFolder(), name) };
}

function isEntry(value: unknown): value is Entry {
  const { namespace, path, isExact, resolver, copy } = (value ?? {}) as Partial<Entry>;
  const isPlace =
    NAMESPACES.some((known) => known === namespace) && typeof path === "string" && typeof isExact === "boolean";
  const isCopy = !copy || (/^\d+$/.test(copy.file) && [copy.mode, copy.uid, copy.gid].every(Number.isInteger));
  return isPlace && isFileResolver(String(resolver)) && isCopy;
}

/** `name` is what kdb backup printed, or a folder's path. All of it is checked before anything is restored. */
export function loadBackup(name: string): SavedFile[] {
  const folder = name.includes("/") ? name : join(backupsFolder(), name);
  const refuse = (reason: string): never => {
    throw new Failure(EXIT.failed, `The backup ${folder} ${reason}. Nothing was restored`);
  };
  const read = (file: string): Buffer => {
    const stats = fs.statSync(join(folder, file), { throwIfNoEntry: false });
    if (!stats?.isFile()) return refuse(`is incomplete: it lacks the file ${file}`);
    // Whoever can write it chooses plugins and commands that you will run.
    if (![0, process.geteuid?.() ?? 0].includes(stats.uid) || stats.mode & 0o022)
      refuse(`can be changed by another user: check the owner and mode of its file ${file}`);
    return fs.readFileSync(join(folder, file));
  };
  if (!fs.existsSync(folder)) throw new Failure(EXIT.notFound, `There is no backup ${folder}. kdb restore lists them`);

  const text = read(MANIFEST).toString();
  let manifest: { elektraBackup?: unknown; files?: unknown } | null;
  try {
    manifest = JSON.parse(text) as typeof manifest;
  } catch {
    return refuse(`is damaged: ${MANIFEST} is not JSON`);
  }
  const { elektraBackup: version, files } = manifest ?? {};
  if (typeof version === "number" && version > VERSION) refuse(`has version ${version}, which needs a newer kdb`);
  if (version !== VERSION || !Array.isArray(files) || !files.every(isEntry))
    return refuse(`is damaged: ${MANIFEST} does not describe a backup`);
  return files.map((entry) => {
    const content = entry.copy && read(entry.copy.file);
    if (content && digest(content) !== entry.copy.sha256)
      refuse(`is damaged: its copy of ${entry.location} has changed`);
    return { ...entry, content };
  });
}
