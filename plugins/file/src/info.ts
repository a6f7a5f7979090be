import { statSync } from "node:fs";
import type { Key } from "@elektra/core";

/** What the file system knows of a file, as metadata. Nothing if the location is no file, as in an import. */
export function fileInfo(location: string): [name: string, value: string][] {
  const stats = statSync(location, { bigint: true, throwIfNoEntry: false });
  if (!stats) return [];
  return Object.entries({
    "info/size": String(stats.size),
    "info/ctime": calendarTime(stats.ctime),
    "info/atime": calendarTime(stats.atime),
    "info/mtime": calendarTime(stats.mtime),
    "info/uid": String(stats.uid),
    "info/gid": String(stats.gid),
    "info/mode": stats.mode.toString(8),
    "info/inode": String(stats.ino),
  });
}

export function withoutInfo(key: Key): Key {
  const copy = key.dup();
  for (const [name] of key.metaEntries()) if (name.startsWith("info/")) copy.setMeta(name, undefined);
  return copy;
}

/** Local time as C's ctime spells it: `Sat Feb  3 04:05:06 2001`. */
function calendarTime(date: Date): string {
  const weekdayAndMonth = date.toDateString().slice(0, 7);
  const day = String(date.getDate()).padStart(2);
  return `${weekdayAndMonth} ${day} ${date.toTimeString().slice(0, 8)} ${date.getFullYear()}`;
}
