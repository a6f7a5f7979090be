import { ElektraError, ErrorCode, Key, type KeyName, KeySet } from "@elektra/core";
import type { Awaitable, Paths, Plugin, PluginContext, PluginUse } from "@elektra/core/plugin";
import { exec } from "./exec.js";
import type { PluginLoader } from "./loader.js";
import { settingsFor } from "./settings.js";

/** What all plugins of a database share. */
export interface Environment {
  readonly loader: PluginLoader;
  readonly paths: Paths;
  readonly warn: (warning: ElektraError) => void;
}

/** A plugin as a mountpoint lists it. */
export interface ListedPlugin {
  readonly name: string;
  /** In `dir:/`. */
  readonly config: KeySet;
}

/** The plugins of a mountpoint, by reference, and what they have in common. */
export interface Assembly {
  readonly plugins: ReadonlyMap<string, ListedPlugin>;
  /** In `user:/`. */
  readonly config: KeySet;
  /** In `system:/`. */
  readonly definition: KeySet;
}

export interface Instance {
  readonly plugin: Plugin;
  readonly context: PluginContext;
  readonly state: unknown;
}

/** What the contracts of a mountpoint's plugins say about each other. */
interface Contracts {
  readonly included: string[];
  readonly config: Readonly<Record<string, string>>[];
}

/** Each plugin gets keys of its own, so it may add its defaults. */
function configOf(contracts: Contracts["config"], shared: KeySet, own: KeySet | undefined): KeySet {
  const config = new KeySet();
  if (own?.size) for (const key of own) config.append(key.dup());
  if (shared.size > 0) for (const key of shared) config.append(key.dup());
  for (const values of contracts) for (const path in values) config.append(new Key(`system:/${path}`, values[path]));
  return config;
}

export function asElektraError(cause: unknown, plugin: Plugin, file?: string): ElektraError {
  if (cause instanceof ElektraError) return cause;
  const reason = `The plugin ${plugin.name} failed unexpectedly: ${cause instanceof Error ? cause.message : String(cause)}`;
  return new ElektraError(ErrorCode.PluginMisbehavior, reason, { module: plugin.name, file, cause });
}

/** Runs a plugin's code. Whatever it throws comes out as an `ElektraError`. */
export async function guarded<T>(plugin: Plugin, code: () => Awaitable<T>): Promise<T> {
  try {
    return await code();
  } catch (error) {
    throw asElektraError(error, plugin);
  }
}

/** Opens and closes the plugins of one mountpoint. */
export class PluginHost {
  readonly #parent: KeyName;
  readonly #assembly: Assembly;
  readonly #environment: Environment;
  readonly #instances = new Map<string, Promise<Instance | undefined>>();
  #contracts: Promise<Contracts> | undefined;

  constructor(parent: KeyName, assembly: Assembly, environment: Environment) {
    this.#parent = parent;
    this.#assembly = assembly;
    this.#environment = environment;
  }

  /** Opens every listed plugin. */
  async openAll(): Promise<Instance[]> {
    const instances: (Instance | undefined)[] = [];
    for (const reference of this.#assembly.plugins.keys()) instances.push(await this.open(reference));
    return instances.filter((instance) => instance !== undefined);
  }

  /** Opens a listed plugin by reference, or any other by name. Undefined if another plugin includes its work. */
  open(reference: string, nested?: PluginUse): Promise<Instance | undefined> {
    const id = nested ? `${reference}\0${nested.id}` : reference;
    let instance = this.#instances.get(id);
    if (!instance) {
      this.#instances.set(id, (instance = this.#create(reference, nested)));
      // A failure is not kept, so the next use finds a plugin that was installed since, or a server that is back.
      instance.catch(() => this.#instances.delete(id));
    }
    return instance;
  }

  /** The plugin that `open` would open. */
  async load(reference: string): Promise<Plugin | undefined> {
    const use = this.#assembly.plugins.get(reference);
    const { included } = await (this.#contracts ??= this.#loadContracts());
    if (use && included.includes(use.name) && use.config.size === 0) return undefined;
    return this.#environment.loader.load(use?.name ?? reference);
  }

  async close(): Promise<void> {
    const results = await Promise.allSettled([...this.#instances.values()].reverse());
    this.#instances.clear();
    for (const result of results) {
      if (result.status === "rejected" || !result.value) continue;
      const { plugin, state } = result.value;
      if (!plugin.close) continue;
      await guarded(plugin, () => plugin.close?.(state)).catch((error: unknown) => {
        this.#environment.warn(error as ElektraError);
      });
    }
  }

  async #create(reference: string, nested: PluginUse | undefined): Promise<Instance | undefined> {
    const plugin = await this.load(reference);
    if (!plugin) return undefined;
    const { paths, warn } = this.#environment;
    const use = this.#assembly.plugins.get(reference);
    const name = use?.name ?? reference;
    const contracts = await (this.#contracts as Promise<Contracts>);
    const config = configOf(
      use ? contracts.config : [...contracts.config, plugin.config ?? {}],
      this.#assembly.config,
      nested?.config ?? use?.config,
    );
    const parent = nested?.parent ?? this.#parent;
    const definition = nested?.definition ?? this.#assembly.definition;
    const context: PluginContext = {
      name,
      parent,
      config,
      definition,
      paths,
      warn,
      exec: exec.bind(undefined, plugin.name),
      settings: settingsFor({ module: plugin.name, parent, definition, warn }),
    };
    return { plugin, context, state: plugin.open && (await guarded(plugin, () => plugin.open?.(context))) };
  }

  /** The format loads first, so that what it includes never has to. */
  async #loadContracts(): Promise<Contracts> {
    const { plugins, definition } = this.#assembly;
    const uses = [...plugins.values()];
    const storage = plugins.get(definition.lookup("system:/positions/get/storage")?.text ?? "");
    const contracts: Contracts = { included: [], config: [] };
    try {
      for (const { name } of storage ? [storage, ...uses] : uses) {
        if (contracts.included.includes(name)) continue;
        const { includes, config } = await this.#environment.loader.load(name);
        if (includes) contracts.included.push(...includes);
        if (config) contracts.config.push(config);
      }
    } catch (error) {
      this.#contracts = undefined;
      throw error;
    }
    return contracts;
  }
}
