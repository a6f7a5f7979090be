import { type ElektraError, KeyName, KeySet } from "@elektra/core";
import type { Phase, Placement } from "@elektra/core/plugin";
import { rebase } from "../mounts/entry.js";
import type { MountTable } from "../mounts/table.js";
import { type Environment, type Instance, PluginHost } from "../plugins/host.js";
import { type Hook, type Memos, Run, type RunStart } from "../plugins/run.js";

const CONTRACT = "system:/elektra/contract/mountglobal";
const NOTIFIERS = "system:/elektra/hook/notification/send/plugins";

/** A global plugin's part in one get or set. */
export interface GlobalRun {
  readonly placements: readonly Placement[];
  readonly memos: Memos;
  call(hook: Hook, phase: Phase, keys: KeySet): Promise<void>;
}

export type GlobalStart = RunStart & Required<Pick<RunStart, "inScope" | "warn">>;

/**
 * The hooks: plugins that belong to no mountpoint. Each is called with the keys of all mountpoints, in the phases that
 * it is placed in: after the mountpoints in a get, and before them in a set, until its outcome is settled.
 * They run in this order: `gopts`, `spec` and its checks, the contract's others, notifiers.
 */
export class Globals {
  readonly #environment: Environment;
  readonly #configs = new Map<string, KeySet>();
  readonly #hosts = new Map<string, PluginHost>();

  constructor(environment: Environment, contract: KeySet | undefined) {
    this.#environment = environment;
    const root = KeyName.parse(CONTRACT);
    for (const key of contract?.below(root) ?? []) {
      const name = key.name.parts[root.parts.length];
      if (contract && name !== undefined && !this.#configs.has(name))
        this.#configs.set(name, rebase(contract, root.child(name), KeyName.of("user")));
    }
  }

  /** The names of the plugins that take part. A get has no use for notifiers. */
  names(operation: "get" | "set", table: MountTable, hasSpec: boolean): string[] {
    const names = [
      ...(this.#configs.has("gopts") ? ["gopts"] : []),
      ...(hasSpec ? ["spec"] : []),
      ...this.#configs.keys(),
    ];
    if (operation === "set") {
      names.push(
        ...Array.from(table.settings.below(NOTIFIERS))
          .filter((key) => key.name.parent().equals(NOTIFIERS))
          .map((key) => key.text),
      );
    }
    return [...new Set(names)];
  }

  /**
   * A notifier that is not installed is a warning. Any other plugin that is missing stops the operation.
   * `forSpec` limits what the specification and its checks judge and report.
   */
  async start(
    names: readonly string[],
    table: MountTable,
    options: RunStart,
    forSpec: Pick<GlobalStart, "inScope" | "warn">,
  ): Promise<GlobalRun[]> {
    const runs: GlobalRun[] = [];
    for (const name of names) {
      const host = this.#host(name, this.#configs.get(name) ?? notifierConfig(name, table));
      const isOptional = !this.#configs.has(name) && name !== "spec";
      const instance = await host.open(name).catch((error: unknown) => {
        if (!isOptional) throw error;
        this.#environment.warn(error as ElektraError);
      });
      if (!instance) continue;
      const run = new Run(host, name === "spec" ? { ...options, ...forSpec } : options);
      runs.push({ placements: instance.plugin.placements, memos: run.memos, call: run.call.bind(run, name) });
      if (name !== "spec") continue;
      const { SpecChecks } = await import("../specs/checks.js");
      runs.push(new SpecChecks((checker) => this.#host(checker), table, { ...options, ...forSpec }));
    }
    return runs;
  }

  /** The plugins of the contract, which may signal changes. */
  async fromContract(): Promise<Instance[]> {
    const instances: Instance[] = [];
    for (const name of this.#configs.keys()) instances.push((await this.#host(name).open(name)) as Instance);
    return instances;
  }

  async close(): Promise<void> {
    for (const host of this.#hosts.values()) await host.close();
  }

  /** A plugin whose configuration has changed is opened anew. */
  #host(name: string, config = this.#configs.get(name) ?? new KeySet()): PluginHost {
    const id = JSON.stringify([name, ...Array.from(config, (key) => [key.name, key.value])]);
    let host = this.#hosts.get(id);
    if (!host) {
      const assembly = {
        plugins: new Map(),
        config,
        definition: new KeySet(),
      };
      this.#hosts.set(id, (host = new PluginHost(KeyName.of("cascading"), assembly, this.#environment)));
    }
    return host;
  }
}

function notifierConfig(name: string, { settings }: MountTable): KeySet | undefined {
  const entry = [...settings.below(NOTIFIERS)].find((key) => key.name.parent().equals(NOTIFIERS) && key.text === name);
  return entry && rebase(settings, entry.name.child("config"), KeyName.of("user"));
}

/** What the global plugins remember after an operation. Each run starts with a copy of all that they did before. */
export function memosAfter(runs: readonly GlobalRun[], before: Memos = new Map()): Memos {
  const changed = runs.flatMap(({ memos }) => [...memos].filter(([instance, memo]) => memo !== before.get(instance)));
  return new Map([...before, ...changed]);
}
