import { Key, type KeyName } from "@elektra/core";

/** In the order of a line. */
export const FIELDS = ["device", "mpoint", "type", "options", "dumpfreq", "passno"] as const;

export type Field = (typeof FIELDS)[number];

/** The values of all `FIELDS`. */
export type FileSystem = readonly string[];

/** What mount takes a field to be that a line leaves out. */
export const DEFAULTS: readonly (string | undefined)[] = [undefined, undefined, "auto", "defaults", "0", "0"];

export function isNumeric(field: Field): boolean {
  return field === "dumpfreq" || field === "passno";
}

/**
 * Names the file systems of one table, which it must be given in order: swap areas by number, and the others by their
 * mount point, or by their type if they have none. A name that is taken gets `:2`, `:3` and so on.
 */
export function fileSystemNamer(parent: KeyName): (fileSystem: FileSystem) => KeyName {
  const counts = new Map<string, number>();
  let swaps = 0;
  return ([, mountPoint = "", type = ""]) => {
    const plain =
      type === "swap" ? `swap${String(swaps++).padStart(2, "0")}` : mountPoint === "none" ? type : mountPoint;
    let part = plain;
    let count = counts.get(plain) ?? 1;
    while (counts.has(part)) part = `${plain}:${++count}`;
    counts.set(part, 1).set(plain, count);
    return parent.child(part);
  };
}

/** Its own key, and then one for each field. */
export function keysOf(name: KeyName, fileSystem: FileSystem): Key[] {
  return [new Key(name), ...FIELDS.map((field, at) => new Key(name.child(field), fileSystem[at]))];
}
