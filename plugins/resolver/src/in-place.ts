import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { Draft } from "./draft.js";
import { syncFolderOf, writeDurably } from "./durable.js";
import { resourceError, unless } from "./failures.js";
import { sibling, uniqueSuffix } from "./links.js";

/**
 * Overwrites an open file, for when a rename cannot keep it the same file. The old content is on disk in a recovery
 * copy first, and stays there only if neither the new nor the old content could be written.
 */
export async function overwrite(fd: number, file: string, old: Uint8Array, content: Uint8Array): Promise<void> {
  const copy = await recoveryCopy(file, old);
  try {
    await writeDurably(fd, content);
  } catch (error) {
    await writeDurably(fd, old).catch((cause: unknown) => {
      throw resourceError(
        `Could not write the file, nor put its old content back. Copy that from ${copy.path}`,
        file,
        cause,
      );
    });
    copy.unlink();
    throw error;
  }
  copy.unlink();
}

async function recoveryCopy(file: string, old: Uint8Array): Promise<Draft> {
  const beside = sibling(file, `recovery-${uniqueSuffix()}`);
  const copy =
    unless(["EACCES", "EPERM", "EROFS"], () => new Draft(beside, 0o600)) ??
    new Draft(join(stateFolder(), basename(beside)), 0o600);
  try {
    await copy.write(old);
    await syncFolderOf(copy.path);
    return copy;
  } catch (error) {
    copy.unlink();
    throw error;
  } finally {
    copy.close();
  }
}

function stateFolder(): string {
  const state = process.env["XDG_STATE_HOME"] || join(homedir(), ".local", "state");
  const folder = join(state, "elektra");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}
