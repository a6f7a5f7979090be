import type { Plugin } from "@elektra/core/plugin";
import type { Scratch } from "../scratch.js";
import { contractTest, type ContractTest } from "./plugin.js";
import { storeTests } from "./store.js";

/** How a backend is set up. */
export interface BackendSuiteOptions {
  /** Mounts a new, empty source with the backend. */
  readonly mount: (scratch: Scratch, mountpoint: string) => Promise<unknown>;
  /** Other plugins that it needs, unless they are installed. */
  readonly plugins?: readonly Plugin[];
}

/** For a backend that can write. */
export function backendSuite(backend: Plugin, { mount, plugins = [] }: BackendSuiteOptions): ContractTest[] {
  return [contractTest(backend), ...storeTests([backend, ...plugins], mount)];
}
