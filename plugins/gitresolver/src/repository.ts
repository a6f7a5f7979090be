import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import type { PluginContext } from "@elektra/core/plugin";
import { Git } from "./git.js";

/** A file's place in a repository. */
export interface Repository {
  /** Runs at the top of the working tree, or in a bare repository. */
  readonly git: Git;
  readonly isBare: boolean;
  /** The folder that holds the branches. */
  readonly common: string;
  /** From the top, with `/` between its names. */
  readonly path: string;
}

export interface Branch {
  /** Starts with `refs/heads/`. */
  readonly ref: string;
  /** Undefined before the first commit. */
  readonly tip: string | undefined;
  /** The working tree in which it is checked out. */
  readonly worktree: string | undefined;
}

/** A file in a commit. */
export interface Entry {
  readonly mode: string;
  readonly blob: string;
}

export const HEADS = "refs/heads/";

/** Follows the links of as much of a path as exists. */
function realPath(path: string): { real: string; existing: string } {
  let existing = path;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  const real = realpathSync(existing);
  return { real: join(real, relative(existing, path)), existing: existing === path ? dirname(real) : real };
}

/** Undefined if the file is in no repository. */
export async function findRepository(file: string, exec: PluginContext["exec"]): Promise<Repository | undefined> {
  const { real, existing } = realPath(file);
  const near = new Git(existing, file, exec);
  const answer = await near.attempt(["rev-parse", "--is-inside-work-tree", "--is-bare-repository", "--show-cdup"]);
  if (answer.code !== 0 && answer.stderr.includes("not a git repository")) return undefined;
  if (answer.code !== 0) throw near.failure(`git failed: ${answer.stderr.trim()}`);
  const [inside, bare, up = ""] = new TextDecoder().decode(answer.stdout).split("\n");
  const isBare = bare === "true";
  if (!isBare && inside !== "true") throw near.failure("The file is not in the working tree of its repository");
  const common = resolve(existing, await near.text(["rev-parse", "--git-common-dir"]));
  const top = isBare ? common : resolve(existing, up);
  return { git: new Git(top, file, exec), isBare, common, path: relative(top, real).replaceAll(sep, "/") };
}

/** The branch of that name as it is now. Without a name it is master, or else the one that is checked out. */
export async function findBranch({ git, isBare, common }: Repository, name: string | undefined): Promise<Branch> {
  const format = ["refname", "objectname", "worktreepath", "symref"].map((field) => `%(${field})%00`).join("");
  const listing = await git.text(["for-each-ref", `--format=${format}`, HEADS]);
  const rows = new Map(listing.split("\0\n").map((row) => [row.split("\0", 1)[0], row.split("\0")]));
  const listed = (wanted: string): Branch | undefined => {
    const [ref, tip, worktree = "", target] = rows.get(wanted) ?? [];
    if (target) return listed(target);
    return ref ? { ref, tip, worktree: worktree !== common && existsSync(worktree) ? worktree : undefined } : undefined;
  };
  const found = listed(HEADS + (name ?? "master"));
  if (found) return found;
  const head = new TextDecoder().decode((await git.attempt(["symbolic-ref", "--quiet", "HEAD"])).stdout).trim();
  if (head.startsWith(HEADS) && (name === undefined || head === HEADS + name))
    return listed(head) ?? { ref: head, tip: undefined, worktree: isBare ? undefined : git.folder };
  throw git.failure(
    `The repository has no branch ${JSON.stringify(name ?? "master")}. Create it, or mount with -c branch=NAME`,
  );
}

/** Undefined if the commit does not have the file. */
export async function findEntry({ git, path }: Repository, commit: string | undefined): Promise<Entry | undefined> {
  const line = commit === undefined ? "" : await git.text(["ls-tree", "--long", "-z", commit, "--", path]);
  if (line === "") return undefined;
  const [mode = "", , blob = "", size] = line.split(/\s+/);
  if (!mode.startsWith("100"))
    throw git.failure("In the branch, this is a folder, a link or a submodule. Mount a file");
  if (Number(size) > MAX_FILE_BYTES) throw git.failure("The file is larger than 256 MiB. Split it");
  return { mode, blob };
}
