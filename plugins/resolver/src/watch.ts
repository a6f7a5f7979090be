import { existsSync, type FSWatcher, watch } from "node:fs";
import { dirname } from "node:path";
import { unless } from "./failures.js";
import { linkChain } from "./links.js";

/**
 * The folders in which a change of the file shows. Watching the file itself would miss a replacement by rename, a link
 * that is pointed elsewhere, and a file or folder that does not exist yet.
 */
function foldersOf(file: string): Set<string> {
  return new Set(
    linkChain(file).map((path) => {
      let folder = dirname(path);
      while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
      return folder;
    }),
  );
}

/** Calls `notify` after anything happens near the file that `locate` names, until the returned function is called. */
export function watchFile(locate: () => string, notify: () => void, fail: (error: unknown) => void): () => void {
  const watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  const disarm = (): void => {
    for (const watcher of watchers.splice(0)) watcher.close();
  };
  const arm = (): void => {
    disarm();
    for (const folder of foldersOf(locate())) {
      const watcher = unless(["ENOENT"], () => watch(folder, schedule).on("error", schedule));
      if (watcher) watchers.push(watcher);
      else schedule();
    }
  };
  // Folders and links may have been replaced, so watch anew, and only then have the file read.
  const schedule = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      try {
        arm();
      } catch (error) {
        fail(error);
      }
      notify();
    }, 20);
  };
  const stop = (): void => {
    clearTimeout(timer);
    disarm();
  };

  try {
    arm();
  } catch (error) {
    stop();
    throw error;
  }
  return stop;
}
