import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ConflictError } from "@elektra/core";
import type { Git } from "./git.js";
import { moveBranch } from "./move.js";
import { type Branch, type Entry, findBranch, findEntry, HEADS, type Repository } from "./repository.js";

/** The file as it was read. */
export interface Base {
  readonly repository: Repository;
  readonly ref: string;
  readonly tip: string | undefined;
  readonly entry: Entry | undefined;
}

/** A commit of ours that a rollback may still take back. */
export interface OpenCommit {
  /** With the commit's parent as its tip. */
  readonly base: Base;
  readonly commit: string;
  readonly entry: Entry;
  outcome?: "kept" | "abandoned";
}

/** By branch, oldest first. A set that changes several files of one branch makes a commit for each. */
const openCommits = new Map<string, OpenCommit[]>();

function idOf({ repository, ref }: Base): string {
  return `${repository.common}\0${ref}`;
}

/** Where the branch is if nothing but our open commits has moved it. */
export function expectedTip(base: Base): string | undefined {
  const open = openCommits.get(idOf(base)) ?? [];
  return open.reduce((tip, next) => (next.base.tip === tip ? next.commit : tip), base.tip);
}

/** The branch now, and the file in it. Throws a conflict if the file has changed or, with `byHead`, anything has. */
export async function current(base: Base, byHead: boolean): Promise<{ branch: Branch; entry: Entry | undefined }> {
  const { repository, ref } = base;
  const branch = await findBranch(repository, ref.slice(HEADS.length));
  const entry = branch.tip === base.tip ? base.entry : await findEntry(repository, branch.tip);
  if (entry?.blob === base.entry?.blob && (!byHead || branch.tip === expectedTip(base))) return { branch, entry };
  const reason = `The branch ${ref.slice(HEADS.length)} moved after these keys were read. Get them again and repeat the change`;
  throw new ConflictError(reason, repository.git.details);
}

/** A commit that differs from its parent in one file. It is put together in an index of its own. */
async function compose(
  git: Git,
  parent: string | undefined,
  path: string,
  entry: Entry | undefined,
  message: string,
): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "elektra-git-"));
  const env = { GIT_INDEX_FILE: join(folder, "index") };
  const apart = (args: string[], input?: string): Promise<string> =>
    git.text(["-c", "core.splitIndex=false", "-c", "index.sparse=false", ...args], { env, input });
  try {
    await apart(["read-tree", "--no-recurse-submodules", parent ?? "--empty"]);
    // Unlike --index-info, --cacheinfo never removes a file that is in the way of a folder.
    if (entry) await apart(["update-index", "--add", "--cacheinfo", `${entry.mode},${entry.blob},${path}`]);
    else await apart(["update-index", "-z", "--index-info"], `0 ${"0".repeat(parent?.length ?? 0)}\t${path}\0`);
    const tree = await apart(["write-tree", "--missing-ok"]);
    const parents = parent === undefined ? [] : ["-p", parent];
    return await git.text(["commit-tree", "--no-gpg-sign", ...parents, tree], { input: `${message}\n` });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Commits the content on top of the branch. `conclude` must follow. */
export async function commitFile(base: Base, content: Uint8Array, byHead: boolean): Promise<OpenCommit> {
  const { repository } = base;
  for (;;) {
    const { branch, entry: old } = await current(base, byHead);
    const git = await repository.git.forWriting(branch.worktree ?? repository.git.folder);
    const blob = await git.text(["hash-object", "-w", "--no-filters", "--stdin"], { input: content });
    const entry = { mode: old?.mode ?? "100644", blob };
    const commit = await compose(
      git,
      branch.tip,
      repository.path,
      entry,
      `${old ? "Change" : "Add"} ${repository.path}`,
    );
    if (!(await moveBranch(repository, branch, commit, git))) continue;
    const made = { base: { ...base, tip: branch.tip, entry: old }, commit, entry };
    openCommits.set(idOf(base), [...(openCommits.get(idOf(base)) ?? []), made]);
    return made;
  }
}

/** Takes the commit off its branch. If others have built on it, a further commit restores the file instead. */
async function takeBack({ base, commit, entry }: OpenCommit): Promise<void> {
  const { repository } = base;
  for (let isDone = false; !isDone;) {
    const { branch } = await current({ ...base, tip: commit, entry }, false).catch((error: unknown) => {
      if (!(error instanceof ConflictError)) throw error;
      throw repository.git.failure(`The commit ${commit} stays, because the file has been changed again since`);
    });
    const git = await repository.git.forWriting(branch.worktree ?? repository.git.folder);
    const restored =
      branch.tip === commit
        ? base.tip
        : await compose(git, branch.tip, repository.path, base.entry, `Restore ${repository.path}`);
    isDone = await moveBranch(repository, branch, restored, git);
  }
}

/** Commits come off a branch newest first, so those of a set wait until all have their outcome. */
export async function conclude(made: OpenCommit, outcome: "kept" | "abandoned"): Promise<void> {
  made.outcome = outcome;
  const open = openCommits.get(idOf(made.base)) ?? [];
  if (open.some((each) => each.outcome === undefined)) return;
  openCommits.delete(idOf(made.base));
  const failures: unknown[] = [];
  for (const each of open.toReversed())
    if (each.outcome === "abandoned") await takeBack(each).catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}
