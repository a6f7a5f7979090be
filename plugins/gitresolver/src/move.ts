import {
  closeSync,
  copyFileSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ConflictError } from "@elektra/core";
import type { Git } from "./git.js";
import { type Branch, findBranch, HEADS, type Repository } from "./repository.js";

const WAIT_MS = 10_000;

/** Takes git's own lock on the index, which also keeps a `git commit` in that working tree from running beside ours. */
async function lockIndex(lock: string, git: Git): Promise<void> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline;) {
    try {
      closeSync(openSync(lock, "wx"));
      return;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EEXIST") throw git.failure(`Could not lock git's index: ${message}. Check the repository's owner`);
    }
    await setTimeout(5 + 20 * Math.random());
  }
  const reason = `git has kept its index locked for ${WAIT_MS / 1000} seconds. If no git is running, remove ${lock}`;
  throw new ConflictError(reason, { ...git.details, locked: true });
}

/** When a rebase ends or is given up, it puts its branch where it thinks it belongs. */
function refuseDuringRebase(folder: string, ref: string, git: Git): void {
  for (const record of ["rebase-merge", "rebase-apply"].map((kind) => join(folder, kind, "head-name"))) {
    if (existsSync(record) && readFileSync(record, "utf8").trim() === ref)
      throw git.failure("The branch is being rebased. Finish that first");
  }
}

/** Writes to `draft` the index as it is to be after the move. Whatever else the user has staged stays staged. */
async function carryIndex(index: string, draft: string, commits: (string | undefined)[], git: Git): Promise<void> {
  const stats = statSync(index, { throwIfNoEntry: false });
  if (stats) {
    copyFileSync(index, draft);
    // By the index's time, git knows which files may have changed without a trace in theirs.
    utimesSync(draft, stats.atime, Math.floor(stats.mtimeMs / 1000));
  }
  const trees: string[] = [];
  for (const commit of commits) trees.push(commit ?? (await git.text(["mktree"])));
  const env = { GIT_INDEX_FILE: draft };
  const { code, stderr } = await git.attempt(["read-tree", "-m", "-i", "--no-recurse-submodules", ...trees], { env });
  if (code === 0) return;
  const isStaged = stderr.includes("would be overwritten by merge");
  throw git.failure(
    isStaged ? "The file has staged changes. Commit or unstage them first" : `git failed: ${stderr.trim()}`,
  );
}

/**
 * Moves a branch from its `tip` to another commit, or removes it. False if it has moved since. Where it is checked out,
 * the index follows, or the user's next commit would undo ours.
 */
export async function moveBranch(
  repository: Repository,
  { ref, tip, worktree }: Branch,
  to: string | undefined,
  git: Git,
): Promise<boolean> {
  const isAtTip = async (): Promise<boolean> => (await findBranch(repository, ref.slice(HEADS.length))).tip === tip;
  const swap = async (): Promise<boolean> => {
    const target = to === undefined ? ["-d", ref] : [ref, to];
    const { code, stderr } = await git.attempt(["update-ref", "-m", "kdb", ...target, tip ?? ""]);
    if (code !== 0 && (await isAtTip())) throw git.failure(`git failed: ${stderr.trim()}`);
    return code === 0;
  };
  const folder = await git.text(["rev-parse", "--absolute-git-dir"]);
  refuseDuringRebase(folder, ref, git);
  if (worktree === undefined) return swap();

  const index = join(folder, "index");
  const [lock, draft] = [`${index}.lock`, `${index}.kdb-new`];
  await lockIndex(lock, git);
  try {
    if (!(await isAtTip())) return false;
    rmSync(draft, { force: true });
    await carryIndex(index, draft, [tip, to], git);
    if (!(await swap())) return false;
    renameSync(draft, index);
    return true;
  } finally {
    rmSync(draft, { force: true });
    rmSync(lock, { force: true });
  }
}
