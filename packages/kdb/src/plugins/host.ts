import { ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import type { Awaitable, Paths, Plugin, PluginContext } from "@elektra/core/plugin";
import type { PluginLoader } from "./loader.js";

/** What all plugins of a database share. */
export interface Environment {
  readonly loader: PluginLoader;
  readonly paths: Paths;
  readonly warn: (warning: ElektraError) => void;
}

/** One use of a plugin. */
export interface PluginUse {
  readonly name: string;
  /** In `dir:/`. */
  readonly config: KeySet;
}

/** The plugins of a mountpoint, by reference, and what they have in common. */
export interface Assembly {
  readonly plugins: ReadonlyMap<string, PluginUse>;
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

/** Runs a plugin's code. Whatever it throws comes out as an `ElektraError`. */
export async function guarded<T>(plugin: Plugin, code: () => Awaitable<T>, file?: string): Promise<T> {
  try {
    return await code();
  } catch (cause) {
    if (cause instanceof ElektraError) throw cause;
    const reason = `The plugin ${plugin.name} failed unexpectedly: ${cause instanceof Error ? cause.message : String(cause)}`;
    throw new ElektraError(ErrorCode.PluginMisbehavior, reason, { module: plugin.name, file, cause });
  }
}

/** Opens and closes the plugins of one mountpoint. */
export class PluginHost {
  readonly #parent: KeyName;
  readonly #assembly: Assembly;
  readonly #environment: Environment;
  readonly #instances = new Map<string, Promise<Instance | undefined>>();
  #contracts: Promise<Plugin[]> | undefined;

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
  open(reference: string): Promise<Instance | undefined> {
    let instance = this.#instances.get(reference);
    if (!instance) {
      this.#instances.set(reference, (instance = this.#create(reference)));
      // A failure is not kept, so the next use finds a plugin that was installed since, or a server that is back.
      instance.catch(() => this.#instances.delete(reference));
    }
    return instance;
  }

  async close(): Promise<void> {
    const results = await Promise.allSettled([...this.#instances.values()].reverse());
    this.#instances.clear();
    for (const result of results) {
      if (result.status === "rejected" || !result.value) continue;
      const { plugin, state } = result.value;
      await guarded(plugin, () => plugin.close?.(state)).catch((error: unknown) => {
        this.#environment.warn(error as ElektraError);
      });
    }
  }

  async #create(reference: string): Promise<Instance | undefined> {
    const { loader, paths, warn } = this.#environment;
    const { name, config: own } = this.#assembly.plugins.get(reference) ?? { name: reference, config: new KeySet() };
    const contracts = await (this.#contracts ??= this.#loadContracts());
    const isIncluded = contracts.some(({ includes }) => includes?.includes(name));
    if (isIncluded && own.size === 0 && this.#assembly.plugins.has(reference)) return undefined;

    const plugin = await loader.load(name);
    const given = [...contracts, plugin].flatMap(({ config = {} }) => Object.entries(config));
    const config = new KeySet(given.map(([path, value]) => new Key(KeyName.of("system").join(path), value)));
    for (const key of [...this.#assembly.config, ...own]) config.append(key.dup());
    const context = { name, parent: this.#parent, config, definition: this.#assembly.definition, paths, warn };
    return { plugin, context, state: await guarded(plugin, () => plugin.open?.(context)) };
  }

  /** Formats are listed where storage happens, so they load first, and what they include never has to. */
  async #loadContracts(): Promise<Plugin[]> {
    const { plugins, definition } = this.#assembly;
    const storage = plugins.get(definition.lookup("system:/positions/get/storage")?.text ?? "");
    const contracts: Plugin[] = [];
    for (const { name } of new Set([...(storage ? [storage] : []), ...plugins.values()])) {
      if (contracts.some(({ includes }) => includes?.includes(name))) continue;
      const plugin = await this.#environment.loader.load(name).catch((error: unknown) => {
        this.#contracts = undefined;
        throw error;
      });
      contracts.push(plugin);
    }
    return contracts;
  }
}
