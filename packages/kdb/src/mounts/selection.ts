import { ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import type { Contract, Plugin } from "@elektra/core/plugin";
import { canonicalName, formatOf, rolesOf } from "../plugins/catalog.js";
import { exec } from "../plugins/exec.js";
import { type Environment, guarded } from "../plugins/host.js";
import { settingsFor } from "../plugins/settings.js";
import type { MountRequest, PluginRequest } from "./plan.js";

/** A plugin as a mount table will list it. */
export interface Selected {
  readonly reference: string;
  /** The name that libelektra knows it by. */
  readonly storedName: string;
  readonly contract: Contract;
  /** In `dir:/`. */
  readonly config: KeySet;
}

export function configKeys(namespace: "dir" | "user", values: Readonly<Record<string, string>> = {}): KeySet {
  return new KeySet(Object.entries(values).map(([path, value]) => new Key(KeyName.of(namespace).join(path), value)));
}

function isStorage({ placements }: Contract): boolean {
  return placements.includes("getstorage") || placements.includes("setstorage");
}

/** The plugins that were asked for, a format if none was, and all that their contracts call for. */
export async function selectPlugins(request: MountRequest, { loader, warn, paths }: Environment): Promise<Selected[]> {
  const selected: Selected[] = [];
  const has = (role: string): boolean =>
    selected.some(({ contract }) => rolesOf(contract).includes(canonicalName(role)));
  const isIncluded = (name: string): boolean => selected.some(({ contract }) => contract.includes?.includes(name));

  const add = async ({ name: asked, config: values }: PluginRequest, reference?: string): Promise<void> => {
    const [name = "", label] = asked.split("#");
    const config = configKeys("dir", values);
    if (isIncluded(name) && config.size === 0) return;
    const plugin = await loader.provider(name);
    await checkConfig(plugin, config, request, { paths, warn });
    const storedName = name.startsWith("resolver_") ? name : (plugin.aliases?.[0] ?? plugin.name);
    const entry = {
      reference: reference ?? label ?? (canonicalName(name) === plugin.name ? name : storedName),
      storedName,
      contract: plugin,
      config,
    };
    if (selected.some((other) => other.reference === entry.reference) || entry.reference === "backend") {
      throw invalid(`The plugin ${name} is listed twice. To use it twice, give each a label: ${name}#LABEL`);
    }
    selected.push(entry);
  };

  if (request.resolver !== undefined) await add({ name: request.resolver }, "resolver");
  if (request.format !== undefined) {
    await add({ name: request.format });
    if (!selected.some(({ contract }) => isStorage(contract)))
      throw invalid(`${request.format} is not a format. kdb plugin-list storage shows them`);
  }
  for (const plugin of request.plugins) await add(plugin);
  if (!selected.some(({ contract }) => isStorage(contract))) {
    const told = formatOf(request.path);
    // Specifications are metadata, which ordinary INI cannot hold.
    const format = told === "ini" && request.mountpoint.namespace === "spec" ? "ni" : told;
    await add({ name: format ?? "storage" }, format === undefined || format === "dump" ? "storage" : undefined);
  }
  for (const { contract } of selected) {
    for (const name of contract.needs ?? []) if (!has(name)) await add({ name });
    for (const name of request.withRecommends ? (contract.recommends ?? []) : []) {
      if (!has(name))
        await add({ name }).catch((error: unknown) => {
          warn(error as ElektraError);
        });
    }
  }
  for (const plugin of request.additions ?? []) if (!has(plugin.name)) await add(plugin);
  for (const name of selected.flatMap(({ contract }) => contract.includes ?? [])) {
    // Only libelektra will load it, so it need not be installed.
    const contract: Contract = { name, description: name, placements: ["postgetstorage", "presetstorage"] };
    if (!has(name)) selected.push({ reference: name, storedName: name, contract, config: new KeySet() });
  }
  return selected;
}

async function checkConfig(
  plugin: Plugin,
  own: KeySet,
  request: MountRequest,
  { paths, warn }: Pick<Environment, "paths" | "warn">,
): Promise<void> {
  const settings = settingsFor({ module: plugin.name, warn });
  const config = configKeys("user", request.config).append(own);
  await guarded(plugin, () => plugin.checkconf?.(config, { paths, settings, exec: exec.bind(undefined, plugin.name) }));
  own.append(config.below("dir:/"));
}

export function invalid(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "kdb" });
}
