import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../dist/workspace.js";
import { tool } from "./programs.js";

const SETTINGS = ["user.name=test", "user.email=test@example.org", "commit.gpgSign=false", "gc.auto=0"];

export const git = (folder, ...args) => tool(folder, "git", ...SETTINGS.flatMap((each) => ["-c", each]), ...args);

/** A repository of one commit with what `git add --all` would commit here, so that uncommitted work is tested. */
export async function copyCheckout(folder) {
  const listed = await git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter((file) => file !== "" && existsSync(join(ROOT, file))))
    cpSync(join(ROOT, file), join(folder, file));
  await git(folder, "init", "--initial-branch=main");
  await git(folder, "add", "--all");
  await git(folder, "commit", "--message=Copy");
}
