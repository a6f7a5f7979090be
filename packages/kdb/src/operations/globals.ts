import { type ElektraError, KeyName, KeySet } from "@elektra/core";
import type { Placement } from "@elektra/core/plugin";
import { rebase } from "../mounts/entry.js";
import type { MountTable } from "../mounts/table.js";
import { type Environment, PluginHost } from "../plugins/host.js";
import { Run, type RunStart } from "../plugins/run.js";

const CONTRACT = "system:/elektra/contract/mountglobal";
const NOTIFIERS = "system:/elektra/hook/notification/send/plugins";
const RECORDING = "system:/elektra/record/config/active";

/** A global plugin's part in one get or set. */
export interface GlobalRun {
  readonly name: string;
  readonly placements: readonly Placement[];
  readonly run: Run;
}

/**
 * The hooks: plugins that belong to no mountpoint. Each is called with the keys of all mountpoints, in the phases that
 * it is placed in: before the mountpoints, or after them once the outcome of a set is settled.
 * They run in this order: `gopts`, `spec`, the contract's others, notifiers, `recorder`.
 */
export class Globals {
  readonly #environment: Environment;
  readonly #withSpec: boolean;
  readonly #configs = new Map<string, KeySet>();
  readonly #hosts = new Map<string, PluginHost>();

  constructor(environment: Environment, contract: KeySet | undefined, withSpec: boolean) {
    this.#environment = environment;
    this.#withSpec = withSpec;
    const root = KeyName.parse(CONTRACT);
    for (const key of contract?.below(root) ?? []) {
      const name = key.name.parts[root.parts.length];
      if (contract && name !== undefined && !this.#configs.has(name))
        this.#configs.set(name, rebase(contract, root.child(name), KeyName.of("user")));
    }
  }

  /** Whether specifications apply. Finding out may take a search for the plugin. */
  get appliesSpec(): boolean {
    return this.#withSpec && this.#environment.loader.has("spec");
  }

  /** The names of the plugins that take part. A get has no use for notifiers and the recorder. */
  names(operation: "get" | "set", table: MountTable, hasSpec: boolean): string[] {
    const names = [
      ...(this.#configs.has("gopts") ? ["gopts"] : []),
      ...(hasSpec && this.appliesSpec ? ["spec"] : []),
      ...this.#configs.keys(),
    ];
    if (operation === "set") {
      names.push(
        ...Array.from(table.settings.below(NOTIFIERS))
          .filter((key) => key.name.parent().equals(NOTIFIERS))
          .map((key) => key.text),
      );
      if (table.settings.lookup(RECORDING)) names.push("recorder");
    }
    return [...new Set(names)];
  }

  /** A notifier that is not installed is a warning. Any other plugin that is missing stops the operation. */
  async start(names: readonly string[], options: RunStart): Promise<GlobalRun[]> {
    const runs: GlobalRun[] = [];
    for (const name of names) {
      const host = this.#host(name);
      const isOptional = !this.#configs.has(name) && name !== "spec" && name !== "recorder";
      const instance = await host.open(name).catch((error: unknown) => {
        if (!isOptional) throw error;
        this.#environment.warn(error as ElektraError);
      });
      if (instance) runs.push({ name, placements: instance.plugin.placements, run: new Run(host, options) });
    }
    return runs;
  }

  async close(): Promise<void> {
    for (const host of this.#hosts.values()) await host.close();
  }

  #host(name: string): PluginHost {
    let host = this.#hosts.get(name);
    if (!host) {
      const assembly = {
        plugins: new Map(),
        config: this.#configs.get(name) ?? new KeySet(),
        definition: new KeySet(),
      };
      this.#hosts.set(name, (host = new PluginHost(KeyName.of("cascading"), assembly, this.#environment)));
    }
    return host;
  }
}
