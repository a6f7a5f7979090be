import { resolve } from "node:path";
import { arrayPart, Key, KeyName, KeySet } from "@elektra/core";
import { type Database, formatOf, type MountPlan, type MountRequest, planMount } from "@elektra/kdb/internal";
import { type Definition, etcdDefinition, passwordRefusal, postgresDefinition, schemeOf } from "./addresses.js";
import { UsageError } from "./exit.js";

type Environment = Database["environment"];

const FILE_SETTING = /(?:^|\/)(?:file|ca|cert|key|sslrootcert|sslcert|sslkey)$/;
/** Where a server's backend runs other plugins. The other positions belong to files. */
const KEY_POSITIONS = ["get/poststorage", "set/prestorage", "set/postcommit"];

/** The mountpoint for a request whose path is an address. Its `config` goes into the definition. */
export async function planServerMount(request: MountRequest, environment: Environment): Promise<MountPlan> {
  const { path: address, mountpoint, config = {} } = request;
  const scheme = schemeOf(address) ?? "";
  if (scheme === "http" || scheme === "https") return planHttpMount(request, environment);
  let plan: MountPlan;
  if (scheme === "postgres" || scheme === "postgresql") {
    const definition = postgresDefinition(address, config);
    // Unless it is given a name, a tree is named after its mountpoint, so each namespace has its own.
    if (definition["db/tree"]) requireNamespace(mountpoint);
    plan = backendPlan(mountpoint, "db_backend", definition);
  } else if (scheme === "etcd" || scheme === "etcds") {
    plan = backendPlan(requireNamespace(mountpoint), "etcd", etcdDefinition(address, config));
  } else {
    throw new UsageError(
      `An address starts with postgres://, etcd://, etcds://, http:// or https://, not ${scheme}://. ` +
        "For other databases there is kdb mountOdbc, and for other protocols --resolver",
    );
  }
  return request.plugins.length > 0 ? withPlugins(plan, request, environment) : plan;
}

export function requireNamespace(mountpoint: KeyName): KeyName {
  if (mountpoint.namespace !== "cascading") return mountpoint;
  const name = mountpoint.toString();
  throw new UsageError(`These keys can be in one namespace only. Mount them at system:${name} or user:${name}`);
}

/** Empty settings are left out, and files are made absolute. */
export function backendPlan(name: KeyName, backend: string, settings: Definition): MountPlan {
  const definition = new KeySet();
  for (const [path, value] of Object.entries(settings).filter(([, text]) => text !== "")) {
    const key = new Key(KeyName.of("system").join(path), FILE_SETTING.test(path) ? resolve(value) : value);
    if (["password", "token"].includes(key.name.baseName)) throw passwordRefusal();
    definition.append(key);
  }
  const plugins = new Map([["backend", { name: backend, config: new KeySet() }]]);
  return { name, assembly: { plugins, config: new KeySet(), definition } };
}

/** Chooses and orders checks and filters as for a file, and lists them as libelektra's db_backend would. */
async function withPlugins(plan: MountPlan, request: MountRequest, environment: Environment): Promise<MountPlan> {
  const { mountpoint, plugins: asked, withRecommends } = request;
  const forFile = await planMount(
    { mountpoint, path: "-", resolver: undefined, plugins: asked, withRecommends },
    environment,
  );
  const plugins = new Map([...forFile.assembly.plugins, ...plan.assembly.plugins]);
  // The format that a file gets by default.
  plugins.delete("storage");
  const { definition } = plan.assembly;
  for (const { name, text: reference } of forFile.assembly.definition.below("system:/positions")) {
    if (reference === "storage") continue;
    const position = name.parts.slice(1, 3).join("/");
    if (!KEY_POSITIONS.includes(position))
      throw new UsageError(`${reference} works on files. A server takes checks, filters of keys, and loggers`);
    const list = KeyName.parse(`system:/phases/${position}`);
    definition.append(new Key(list.child(arrayPart(definition.below(list).size)), reference));
  }
  return { name: mountpoint, assembly: { plugins, definition, config: forFile.assembly.config } };
}

async function planHttpMount(request: MountRequest, environment: Environment): Promise<MountPlan> {
  const { path: url, mountpoint, plugins, config = {} } = request;
  if (!URL.canParse(url)) throw new UsageError("The address is not a valid URL");
  const { username, pathname } = new URL(url);
  // A token often takes the place of the user.
  if (username !== "") throw passwordRefusal();
  if (plugins.length > 1) throw new UsageError("A web address takes one plugin, its format");
  const format = plugins[0]?.name ?? config["decoder"] ?? formatOf(pathname);
  if (format === undefined)
    throw new UsageError("The address does not tell its format. Name it after the mountpoint, such as json");

  // This refuses what is not a format, and finds the name by which libelektra knows one.
  const { assembly } = await planMount(
    { mountpoint, path: "-", resolver: undefined, plugins: [], format },
    environment,
  );
  const decoder = assembly.plugins.get(assembly.definition.lookup("system:/positions/get/storage")?.text ?? "");
  if (!decoder) throw new UsageError(`The format ${format} cannot be read`);
  const plan = backendPlan(mountpoint, "http_backend", { ...config, url, decoder: decoder.name });
  for (const [path, value] of Object.entries(plugins[0]?.config ?? {}))
    plan.assembly.config.append(new Key(KeyName.of("user").join(path), value));
  return plan;
}
