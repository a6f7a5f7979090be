import { existsSync, statSync } from "node:fs";
import { type ElektraError, Key, type KeyName, KeySet } from "@elektra/core";
import { borrowKeys, snapshotKeys } from "@elektra/core/internal";
import type { Source } from "@elektra/core/plugin";
import { canonicalName } from "../plugins/catalog.js";
import { type Assembly, type Environment, PluginHost } from "../plugins/host.js";
import { pluginFolder } from "../plugins/packages.js";
import { Run } from "../plugins/run.js";
import { describePlugins } from "./assembly.js";

/** Their keys follow from the bytes alone, and the cache is measured to win. Not so for TOML, whose base64 decodes all. */
const FORMATS = ["dump", "json", "xml", "yaml"];

/** The cache's part in reading one revision of a file. */
export interface Cache {
  /** Sets `source.cached` if it has the keys. */
  fetch(keys: KeySet): Promise<void>;
  keep(keys: KeySet): Promise<void>;
}

/** A file that was written just now is likely to be written again, before its entry could pay for itself. */
function isQuiet(location: string | undefined): boolean {
  return location !== undefined && existsSync(location) && Date.now() - statSync(location).mtimeMs > 2000;
}

/** Another version of a format may read the same bytes differently. Installing one changes these times. */
function installedAt(format: string): unknown[] {
  const paths = [process.argv[1], pluginFolder(format), pluginFolder("cache")];
  return paths.map((path) => path && statSync(path, { throwIfNoEntry: false })?.ctimeMs);
}

/** Undefined if the cache is not installed, or is not for this mountpoint. */
export function cacheFor(
  name: KeyName,
  assembly: Assembly,
  source: Source,
  environment: Environment,
): Cache | undefined {
  const { definition, plugins } = assembly;
  const format = canonicalName(plugins.get(definition.lookup("system:/positions/get/storage")?.text ?? "")?.name ?? "");
  const isPrepared = ["prestorage", "cachecheck"].some(
    (at) => definition.below(`system:/positions/get/${at}`).size > 0,
  );
  if (!FORMATS.includes(format) || isPrepared || !isQuiet(source.location) || !environment.loader.has("cache"))
    return undefined;

  const reader = JSON.stringify([describePlugins(assembly), installedAt(format)]);
  const own = { plugins: new Map(), config: new KeySet([new Key("user:/reader", reader)]), definition: new KeySet() };
  const host = new PluginHost(name, own, environment);
  const start = (): Run => new Run(host, { parent: name, source });
  const warn = (error: unknown): void => {
    environment.warn(error as ElektraError);
  };
  return {
    fetch: (keys) => start().call("cache", "get", "cachecheck", keys).catch(warn),
    keep: (keys) =>
      start()
        .call("cache", "set", "poststorage", borrowKeys(snapshotKeys(keys)))
        .catch(warn),
  };
}
