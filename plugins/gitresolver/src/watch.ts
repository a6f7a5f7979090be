import { existsSync, type FSWatcher, watch } from "node:fs";
import { dirname } from "node:path";

function nearestExisting(folder: string): string {
  return existsSync(folder) || folder === dirname(folder) ? folder : nearestExisting(dirname(folder));
}

/** Calls `notify` after anything happens in the folders, which may come and go, until the returned function is called. */
export function watchFolders(folders: () => string[], notify: () => void, fail: (error: Error) => void): () => void {
  let watchers: FSWatcher[] = [];
  let pause: NodeJS.Timeout | undefined;

  function stop(): void {
    clearTimeout(pause);
    pause = undefined;
    for (const watcher of watchers) watcher.close();
    watchers = [];
  }

  function start(): void {
    try {
      for (const folder of new Set(folders().map(nearestExisting)))
        watchers.push(watch(folder, signal).on("error", signal));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") signal();
      else fail(error as Error);
    }
  }

  // The watch is renewed before the keys are read, so that nothing falls between the two.
  function signal(): void {
    pause ??= setTimeout(() => {
      stop();
      start();
      notify();
    }, 20);
  }

  start();
  return stop;
}
