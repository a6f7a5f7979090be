import { isAbsolute, resolve } from "node:path";
import { arrayPart, Key, KeyName, KeySet } from "@elektra/core";
import type { Placement } from "@elektra/core/plugin";
import type { Environment } from "../plugins/host.js";
import { type MountEntry, rebase } from "./entry.js";
import { orderPlugins } from "./ordering.js";
import { configKeys, invalid, type Selected, selectPlugins } from "./selection.js";

export interface PluginRequest {
  /** A name, alias or role. `#LABEL` may follow, to use a plugin twice. */
  readonly name: string;
  readonly config?: Readonly<Record<string, string>>;
}

export interface MountRequest {
  readonly mountpoint: KeyName;
  /** One that starts with `./` or `../` names exactly that file, from the working directory. */
  readonly path: string;
  /** Undefined for a stream, whose bytes the caller provides. */
  readonly resolver: string | undefined;
  readonly plugins: readonly PluginRequest[];
  /** A plugin that must be a format. Without one here or in `plugins`, the file's name decides, or else it is dump. */
  readonly format?: string;
  /** Added unless they are there already. */
  readonly additions?: readonly PluginRequest[];
  readonly config?: Readonly<Record<string, string>>;
  readonly withRecommends?: boolean;
}

/** Where each placement is listed. A position that ends in `/` holds any number of plugins. */
const POSITIONS: Record<Exclude<Placement, "backend">, string> = {
  getresolver: "get/resolver",
  cachecheck: "get/cachecheck/",
  pregetstorage: "get/prestorage/",
  getstorage: "get/storage",
  postgetstorage: "get/poststorage/",
  setresolver: "set/resolver",
  presetstorage: "set/prestorage/",
  setstorage: "set/storage",
  postsetstorage: "set/poststorage/",
  precommit: "set/precommit/",
  commit: "set/commit",
  postcommit: "set/postcommit/",
  prerollback: "set/prerollback/",
  rollback: "set/rollback",
  postrollback: "set/postrollback/",
};

/** Works out a mount table's entry, as libelektra would store it. */
export async function planMount(request: MountRequest, environment: Environment): Promise<MountEntry> {
  const plugins = orderPlugins(await selectPlugins(request, environment));
  const root = KeyName.of("system");
  const keys = new KeySet([new Key(root), new Key(root.child("config"))]);
  const contractConfig = Object.fromEntries(plugins.flatMap(({ contract }) => Object.entries(contract.config ?? {})));
  keys.append(
    rebase(configKeys("user", { ...contractConfig, ...request.config }), KeyName.of("user"), root.child("config")),
  );

  for (const { reference, storedName, config } of [
    { reference: "backend", storedName: "backend", config: new KeySet() },
    ...plugins,
  ]) {
    const use = root.child("plugins").child(reference);
    keys.append([new Key(use), new Key(use.child("name"), storedName)]);
    if (config.size > 0)
      keys.append(new Key(use.child("config"))).append(rebase(config, KeyName.of("dir"), use.child("config")));
  }
  for (const [position, reference] of positionsOf(plugins, request))
    keys.append(new Key(root.join(`definition/positions/${position}`), reference));
  return withPath({ name: request.mountpoint, root, keys }, request.path, environment);
}

function positionsOf(
  plugins: readonly Selected[],
  { resolver }: MountRequest,
): [position: string, reference: string][] {
  const backend = plugins.find(({ contract }) => contract.placements.includes("backend"));
  if (backend) throw invalid(`${backend.contract.name} is a backend, and cannot be mounted as the plugin of a file`);
  return Object.entries(POSITIONS).flatMap(([placement, position]): [string, string][] => {
    const here = plugins.filter(({ contract }) => contract.placements.includes(placement as Placement));
    // A get undoes what a set did, last step first.
    if (position.startsWith("get/")) here.reverse();
    if (position.endsWith("/")) return here.map(({ reference }, index) => [position + arrayPart(index), reference]);
    if (here.length > 1) {
      const names = here
        .map(({ contract }) => contract.name)
        .sort()
        .join(" and ");
      throw invalid(
        `A mountpoint has one plugin for ${placement}, but ${names} both want that place. Choose one; a resolver goes after --resolver`,
      );
    }
    if (placement === "getresolver" && resolver !== undefined && here.length === 0)
      throw invalid(`${resolver} is not a resolver`);
    return here.map(({ reference }) => [position, reference]);
  });
}

/** The entry, for another file. */
export function withPath(entry: MountEntry, path: string, { paths }: Environment): MountEntry {
  const isExact = /^\.\.?[\\/]/.test(path);
  if (path === "" || path.includes("\0")) throw invalid("The path to mount is empty, or holds a NUL character");
  if (!isExact && path.split(/[\\/]/).includes(".."))
    throw invalid(`The path ${path} has .. in it. Start it with ./ to mount exactly that file`);
  const stored = isExact ? resolve(paths.dir ?? ".", path) : path;
  const name = entry.root.join("definition/path");
  const keys = new KeySet(entry.keys);
  keys.cut(name);
  keys.append(new Key(name, stored));
  if (isAbsolute(stored)) keys.append(new Key(name.child("absolute"), "true"));
  if (isExact) keys.append(new Key(name.child("exact"), "true"));
  return { ...entry, keys };
}
