import { chmodSync, chownSync, mkdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  describeBackup,
  listBackups,
  loadBackup,
  type Ownership,
  saveBackup,
  type SavedFile,
} from "../care/backups.js";
import { confirm } from "../care/confirm.js";
import { chosen, isOwn } from "../care/places.js";
import { type RawFile, type RawFiles, readRawFiles } from "../care/raw-files.js";
import type { Command, Help } from "../command.js";
import { announce } from "../dry-run.js";
import { EXIT, Failure, UsageError } from "../exit.js";
import type { Session } from "../session.js";

type Target = RawFile<SavedFile>;

export const help: Help = {
  summary: "Bring back what kdb backup or kdb stash has saved, or list the backups",
  details: [
    "Restores the files in Elektra's folders, or only the FILEs. Any other, such as /etc/hosts, must be named.",
    "Before it replaces a file, it asks or needs --force, and makes another backup. --user restores only user:/.",
  ].join("\n"),
  examples: {
    "List the backups": "kdb restore",
    "See which files differ from one": "kdb restore 1790000000 --dry-run",
    "Bring it back without a question": "kdb restore 1790000000 -f",
  },
};

export const command: Command = {
  usage: "[BACKUP [FILE]...]",
  options: ["force", "user", "quiet", "dry-run", "json"],

  async run(session, [name, ...named]) {
    const { output } = session;
    if (name === undefined) {
      const backups = listBackups().map(describeBackup);
      output.list(
        backups.map((backup) => `${backup.name}\t${backup.time}`),
        backups,
      );
      return;
    }
    if (session.options.json) throw new UsageError("--json goes with the list of backups", EXIT.options);
    const raw = await readRawFiles(session, chosen(session, loadBackup(name)));
    const targets = select(session, raw, named).filter(differs);
    const replaced = targets.filter(({ content }) => content?.length);
    if (session.options["dry-run"]) {
      announce(output, "restore these files", targets.map(describe));
      return;
    }
    await confirm(session, "replace these files", replaced.map(describe));
    if (replaced.length > 0) output.say(`What is replaced has been saved. To undo: ${undoCommand(targets)}`);
    await write(raw, targets);
    for (const { location } of targets) output.explain(`Restored ${location}`);
  },
};

function describe({ location, place }: Target): string {
  return place.content ? location : `${location} (to be removed)`;
}

function differs({ content, place }: Target): boolean {
  return place.content ? !content || Buffer.compare(content, place.content) !== 0 : !!content?.length;
}

function select({ output }: Session, { files, failures }: RawFiles<SavedFile>, named: readonly string[]): Target[] {
  if (named.length > 0) {
    return named.map((path) => {
      const file = files.find(({ location }) => location === resolve(path));
      if (file) return file;
      const failure = failures.find((each) => each.file === resolve(path));
      throw failure ?? new Failure(EXIT.notFound, `The backup does not have ${resolve(path)}. Nothing was restored`);
    });
  }
  if (failures[0]) throw failures[0];
  for (const { location } of files.filter((file) => !isOwn(file.place) && differs(file)))
    output.complain(`Left as it is, because it is not Elektra's own. Name it to restore it: ${location}`);
  return files.filter(({ place }) => isOwn(place));
}

function undoCommand(targets: readonly Target[]): string {
  const quoted = targets.map(({ location }) => `'${location.replaceAll("'", "'\\''")}'`);
  return ["kdb restore", saveBackup(targets), ...(targets.every(({ place }) => isOwn(place)) ? [] : quoted)].join(" ");
}

async function write(raw: RawFiles<SavedFile>, targets: readonly Target[]): Promise<void> {
  for (const { location, content, place } of targets)
    if (!content) mkdirSync(dirname(location), { recursive: true, mode: place.namespace === "user" ? 0o700 : 0o755 });
  // A file that comes back is private until it has its old mode.
  const umask = process.umask(0o077);
  await raw.replace(new Map(targets.map((file) => [file, file.place.content]))).finally(() => process.umask(umask));
  for (const { location, place } of targets) if (place.copy) giveBack(location, place.copy, place.location);
}

/** Only root can give a file away. A file that has moved is on another machine, or another user's. */
function giveBack(file: string, { mode, uid, gid }: Ownership, savedFrom: string): void {
  const self = process.geteuid?.() ?? 0;
  const now = statSync(file);
  if (self !== 0 && now.uid !== self) return;
  const mayChown = self === 0 || (uid === self && process.getgroups?.().includes(gid));
  if (file === savedFrom && mayChown && (now.uid !== uid || now.gid !== gid)) chownSync(file, uid, gid);
  if ((now.mode & 0o777) !== mode) chmodSync(file, mode);
}
