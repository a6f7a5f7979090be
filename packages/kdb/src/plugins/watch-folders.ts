import { existsSync, type FSWatcher, watch } from "node:fs";
import { dirname } from "node:path";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { Awaitable } from "@elektra/core/plugin";
import { guarded, type Instance } from "./host.js";

const PAUSE_MS = 20;

function nearestExisting(folder: string): string {
  return existsSync(folder) || folder === dirname(folder) ? folder : nearestExisting(dirname(folder));
}

function watchFolders({ plugin, context }: Instance, folders: () => readonly string[], notify: () => void): () => void {
  const watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  const stop = (): void => {
    clearTimeout(timer);
    timer = undefined;
    for (const watcher of watchers.splice(0)) watcher.close();
  };
  const arm = (): ElektraError | undefined => {
    try {
      for (const folder of new Set(folders().map(nearestExisting)))
        watchers.push(watch(folder, signal).on("error", signal));
    } catch (cause) {
      const { code, message, path: file } = cause as NodeJS.ErrnoException;
      if (cause instanceof ElektraError) return cause;
      if (code !== "ENOENT")
        return new ElektraError(ErrorCode.Resource, `Could not watch: ${message}`, {
          module: plugin.name,
          file,
          cause,
        });
      signal();
    }
    return undefined;
  };
  // Folders and links may have been replaced, so watch anew, and only then have the keys read.
  const signal = (): void => {
    timer ??= setTimeout(() => {
      stop();
      const failure = arm();
      if (failure) context.warn(failure);
      notify();
    }, PAUSE_MS);
  };

  const failure = arm();
  if (!failure) return stop;
  stop();
  throw failure;
}

/** Starts the watches of plugins, and adds the functions that stop them to `stops`. */
export async function watchPlugins(
  instances: readonly Instance[],
  notify: () => void,
  stops: (() => Awaitable<void>)[],
): Promise<void> {
  for (const instance of instances) {
    const { plugin, state } = instance;
    const stop = await guarded(plugin, () =>
      plugin.watch?.(state, notify, (folders) => watchFolders(instance, folders, notify)),
    );
    if (stop) stops.push(stop);
  }
}
