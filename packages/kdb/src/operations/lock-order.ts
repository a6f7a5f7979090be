import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { diffKeys } from "@elektra/core/internal";
import { assemblyOf, describePlugins } from "../mounts/assembly.js";
import { misuse } from "./basis.js";
import type { Part } from "./commit.js";

/**
 * Writers that lock in one order cannot wait for each other forever. A file that is mounted twice is written once,
 * which is possible if both mountpoints ask the same of it.
 */
export function inLockOrder(parts: readonly Part[]): Part[] {
  const byLocation = new Map<string, Part>();
  for (const part of parts) {
    const location = lockName(part);
    const twin = byLocation.get(location);
    if (!twin) byLocation.set(location, part);
    else if (!haveSameEffect(twin, part)) {
      throw misuse(
        part.mount.name,
        `and ${twin.mount.name.toString()} are the same file. Set their keys one after the other`,
      );
    }
  }
  return [...byLocation].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, part]) => part);
}

/** Files come first, since their commit is the easier to take back, and by the path that all links lead to. */
function lockName({ base: { location }, mount }: Part): string {
  if (location === undefined || !isAbsolute(location)) return `2${location ?? mount.name.toString()}`;
  const real = (path: string): string => {
    try {
      return realpathSync.native(path);
    } catch {
      return dirname(path) === path ? path : join(real(dirname(path)), basename(path));
    }
  };
  return `1${real(location)}`;
}

function haveSameEffect(a: Part, b: Part): boolean {
  const moved = b.keys.map((key) => key.withName(a.mount.name.join(key.name.relativeTo(b.mount.name))));
  // With other plugins or options, the same keys may stand for other bytes, such as another block of the file.
  const [first, second] = [a, b].map(({ mount }) => describePlugins(assemblyOf(mount.entry)));
  return first === second && diffKeys(a.keys, moved).length === 0;
}
