import { readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { resourceError, unless } from "./failures.js";

/** The file, and each link on the way to its target, which comes last and need not exist. */
export function linkChain(file: string): string[] {
  const chain: string[] = [];
  for (let next: string | undefined = file; next !== undefined;) {
    if (chain.length === 40) throw resourceError("Its links form a loop", file);
    const folder: string = dirname(next);
    const path: string = join(unless(["ENOENT"], () => realpathSync.native(folder)) ?? folder, basename(next));
    chain.push(path);
    const target: string | undefined = unless(["EINVAL", "ENOENT"], () => readlinkSync(path));
    // Not normalized, because ".." after a link is not that link's folder.
    next = target === undefined || isAbsolute(target) ? target : dirname(path) + sep + target;
  }
  return chain;
}

export function targetOf(file: string): string {
  return linkChain(file).at(-1) as string;
}
