import { pathToFileURL } from "node:url";
import { ElektraError, ErrorCode } from "@elektra/core";
import { contractFaults, isPluginName } from "@elektra/core/internal";
import type { Plugin } from "@elektra/core/plugin";
import backend from "@elektra/plugin-backend";
import dump from "@elektra/plugin-dump";
import resolver from "@elektra/plugin-resolver";
import sync from "@elektra/plugin-sync";
import { missing } from "../builtin/missing.js";
import { version } from "../builtin/version.js";
import { canonicalName, rolesOf } from "./catalog.js";
import { derive } from "./derive.js";
import { findPluginPackage, installedPluginNames } from "./packages.js";

export interface LoaderOptions {
  readonly plugins?: readonly Plugin[];
  /** Plugins that come with the program, each as a function that loads its module. */
  readonly bundled?: ReadonlyMap<string, () => unknown>;
  /** Replaces `import()` for installed packages. */
  readonly importPackage?: (url: string) => Promise<unknown>;
  /** What to add to the message about a plugin that is not installed. */
  readonly suggest?: (name: string, installed: readonly string[]) => string;
}

/** Specifications and recordings hold in every program, but only one that meets them pays for loading these. */
const ON_DEMAND = new Map<string, () => unknown>([
  ["recorder", () => import("@elektra/plugin-recorder")],
  ["spec", () => import("@elektra/plugin-spec")],
  ["type", () => import("@elektra/plugin-type")],
]);

/** Finds plugins by name, and loads each when it is first asked for. */
export class PluginLoader {
  readonly #options: LoaderOptions;
  readonly #given: readonly Plugin[];
  readonly #found = new Map<string, Plugin | undefined>();
  readonly #installed = new Map<string, boolean>();

  constructor(options: LoaderOptions, builtIn: readonly Plugin[]) {
    this.#options = options;
    const given = (options.plugins ?? []).map((plugin) => checked(plugin, "A plugin given to Kdb.open"));
    this.#given = [...given, ...builtIn, backend, dump, resolver, sync, version, missing];
  }

  has(name: string): boolean {
    const canonical = canonicalName(name);
    if (this.#findGiven(name) ?? this.#findBundled(canonical)) return true;
    if (!this.#installed.has(canonical))
      this.#installed.set(canonical, isPluginName(canonical) && !!findPluginPackage(canonical));
    return this.#installed.get(canonical) === true;
  }

  async load(name: string): Promise<Plugin> {
    const plugin = this.#findGiven(name) ?? (await this.#import(name));
    if (!plugin.base) return plugin;
    const base = this.#findGiven(plugin.base.name) ?? (await this.#import(plugin.base.name));
    if (base.base) throw installation(`The plugin ${plugin.name} has the base ${base.name}, which has one itself`);
    return derive(plugin, base);
  }

  async #import(name: string): Promise<Plugin> {
    const canonical = canonicalName(name);
    const load = this.#findBundled(canonical) ?? this.#importer(canonical);
    let module: { default?: unknown };
    try {
      module = (await load()) as { default?: unknown };
    } catch (cause) {
      if (cause instanceof ElektraError) throw cause;
      throw installation(`The plugin ${canonical} is installed, but fails to load: ${(cause as Error).message}`, cause);
    }
    return checked(module.default, `The default export of the plugin ${canonical}`);
  }

  /** The plugin of this name, or else the first that fills it as a role. */
  async provider(role: string): Promise<Plugin> {
    if (this.has(role)) return this.load(role);
    return (await this.loadAll()).find((plugin) => rolesOf(plugin).includes(role)) ?? this.load(role);
  }

  names(): string[] {
    const names = [
      ...this.#given.map(({ name }) => name),
      ...(this.#options.bundled?.keys() ?? []),
      ...ON_DEMAND.keys(),
      ...installedPluginNames(),
    ];
    return [...new Set(names)].sort();
  }

  /** Every plugin that loads. */
  async loadAll(): Promise<Plugin[]> {
    const results = await Promise.allSettled(this.names().map((name) => this.load(name)));
    return results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  }

  #findBundled(name: string): (() => unknown) | undefined {
    return this.#options.bundled?.get(name) ?? ON_DEMAND.get(name);
  }

  #findGiven(name: string): Plugin | undefined {
    if (!this.#found.has(name)) {
      const canonical = canonicalName(name);
      this.#found.set(
        name,
        this.#given.find(
          (plugin) => plugin.name === canonical || plugin.name === name || plugin.aliases?.includes(name),
        ),
      );
    }
    return this.#found.get(name);
  }

  #importer(name: string): () => Promise<unknown> {
    const hint = (): string => this.#options.suggest?.(name, this.names()) ?? "";
    if (!isPluginName(name))
      throw installation(`${JSON.stringify(name)} is not a plugin's name. kdb plugin-list shows them${hint()}`);
    const entry = findPluginPackage(name);
    if (!entry) {
      throw installation(
        `The plugin ${name} is not installed. Check its name with kdb plugin-list, or install the package ` +
          `@elektra/plugin-${name}. A bundled program must pass it to Kdb.open in plugins${hint()}`,
      );
    }
    const { importPackage = (url: string): Promise<unknown> => import(url) } = this.#options;
    return () => importPackage(pathToFileURL(entry()).href);
  }
}

function checked(value: unknown, subject: string): Plugin {
  const faults = contractFaults(value);
  if (faults.length > 0) throw installation(`${subject} is not a plugin: ${faults.join("; ")}`);
  return value as Plugin;
}

function installation(reason: string, cause?: unknown): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "kdb", cause });
}
