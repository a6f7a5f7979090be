import { isAbsolute, resolve } from "node:path";
import { arrayPart, Key, type KeyName, KeySet } from "@elektra/core";
import type { Placement } from "@elektra/core/plugin";
import type { Environment } from "../plugins/host.js";
import type { MountPlan } from "./entry.js";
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

/** Chooses and orders the plugins of a mountpoint. */
export async function planMount(request: MountRequest, environment: Environment): Promise<MountPlan> {
  const selected = orderPlugins(await selectPlugins(request, environment));
  const plugins = new Map([["backend", { name: "backend", config: new KeySet() }]]);
  for (const { reference, storedName, config } of selected) plugins.set(reference, { name: storedName, config });
  // libelektra reads the configuration of contracts from the table alone.
  const fromContracts = Object.fromEntries(selected.flatMap(({ contract }) => Object.entries(contract.config ?? {})));
  const config = configKeys("user", { ...fromContracts, ...request.config });
  const positions = positionsOf(selected, request).map(
    ([at, reference]) => new Key(`system:/positions/${at}`, reference),
  );
  const assembly = { plugins, config, definition: new KeySet(positions) };
  return withPath({ name: request.mountpoint, assembly }, request.path, environment);
}

function positionsOf(
  plugins: readonly Selected[],
  { resolver }: MountRequest,
): [position: string, reference: string][] {
  const backend = plugins.find(({ contract }) => contract.placements.includes("backend"));
  if (backend) throw invalid(`${backend.contract.name} is a backend, and cannot be mounted as the plugin of a file`);
  const writes = plugins.some(({ contract }) => contract.placements.includes("setstorage"));
  return Object.entries(POSITIONS).flatMap(([placement, position]): [string, string][] => {
    // libelektra does not even read a mountpoint that has a resolver for sets but no format for them.
    if (!writes && position.startsWith("set/")) return [];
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

/** The plan, for another file. */
export function withPath(plan: MountPlan, path: string, { paths }: Environment): MountPlan {
  const isExact = /^\.\.?[\\/]/.test(path);
  if (path === "" || path.includes("\0")) throw invalid("The path to mount is empty, or holds a NUL character");
  if (/^[a-z][\w+.-]*:\/\/[^/]*:[^/]*@/i.test(path))
    throw invalid("The address has a password, and everyone may read the mount table. Use the option password/file");
  if (!isExact && path.split(/[\\/]/).includes(".."))
    throw invalid(`The path ${path} has .. in it. Start it with ./ to mount exactly that file`);
  const stored = isExact ? resolve(paths.dir ?? ".", path) : path;
  const definition = new KeySet(plan.assembly.definition);
  definition.cut("system:/path");
  definition.append(new Key("system:/path", stored));
  if (isAbsolute(stored)) definition.append(new Key("system:/path/absolute", "true"));
  if (isExact) definition.append(new Key("system:/path/exact", "true"));
  return { ...plan, assembly: { ...plan.assembly, definition } };
}
