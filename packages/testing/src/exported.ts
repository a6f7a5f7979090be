import { type Key, KeyName, KeySet } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { Database, encodeKeys, planMount } from "@elektra/kdb/internal";
import type { MemoryFileOptions } from "./memory-file.js";

/** What `kdb export /` makes of the keys, as UTF-8. This is the way to test a format that cannot read. */
export async function exportedText(
  format: Plugin,
  keys: Iterable<Key>,
  { config, plugins = [] }: MemoryFileOptions = {},
): Promise<string> {
  const { environment } = new Database({ plugins: [format, ...plugins] });
  const request = {
    mountpoint: KeyName.of("cascading"),
    path: "-",
    resolver: undefined,
    plugins: [],
    format: format.name,
    config,
  };
  return new TextDecoder().decode(
    await encodeKeys(await planMount(request, environment), new KeySet(keys), environment),
  );
}
