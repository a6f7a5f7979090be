import { join } from "node:path";
import type { Plugin } from "@elektra/core/plugin";
import { type ContractTest, pluginSuite, type SuiteOptions } from "./plugin.js";
import { storeTests } from "./store.js";

/** For a resolver. It is given an absolute path in a scratch folder. */
export function resolverSuite(resolver: Plugin, options: SuiteOptions = {}): ContractTest[] {
  const { config, plugins = [] } = options;
  return [
    ...pluginSuite(resolver, options),
    ...storeTests([resolver, ...plugins], (scratch, mountpoint) =>
      scratch.mount(mountpoint, { path: join(scratch.paths.dir, "store.ecf"), resolver: resolver.name, config }),
    ),
  ];
}
