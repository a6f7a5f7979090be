import { resolve } from "node:path";
import { Key, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { adopt } from "./adopt.js";
import { type Original, translate } from "./beside-dump.js";
import { Connection } from "./connection.js";
import { isFormat, placementsOf } from "./placements.js";
import { scriptOf, settingsOf } from "./settings.js";
import { readContent, writeContent } from "./storage.js";

interface Started {
  readonly connection: Connection;
  readonly placements: readonly string[];
}

interface State {
  started?: Promise<Started>;
}

type Context = PhaseContext<State, Original>;

async function start({ config, warn }: PluginContext): Promise<Started> {
  const connection = new Connection(settingsOf(config), warn);
  try {
    await connection.open();
    return { connection, placements: await placementsOf(connection) };
  } catch (error) {
    await connection.close().catch(() => undefined);
    throw error;
  }
}

function started(state: State, context: PluginContext): Promise<Started> {
  return (state.started ??= start(context).catch((error: unknown) => {
    state.started = undefined;
    throw error;
  }));
}

async function getOrSet(operation: "get" | "set", keys: KeySet, context: Context): Promise<void> {
  const { phase, parent, source } = context;
  const { connection, placements } = await started(context.state, context);
  const placement = phase.replace("storage", `${operation}storage`);
  if (placement === "getstorage") keys.append(await readContent(connection, context));
  else if (placement === "setstorage") await writeContent(connection, keys, source.content, context);
  else if (isFormat(placements)) await translate(connection, placement, keys, context);
  else if (placements.includes(placement)) {
    // In a set, plugins take the parent's value for a file that they may overwrite.
    const file = operation === "get" ? source.location : undefined;
    const returned = await connection.call(operation, new Key(parent, file), keys, context);
    if (returned) adopt(keys, returned, parent, connection.settings);
  }
}

/** Tells a script how a set has ended. A child that has failed is not started again for a rollback. */
async function conclude(operation: "set" | "error", keys: KeySet, context: Context): Promise<void> {
  const { connection, placements } = await started(context.state, context);
  if (!placements.includes(context.phase) || (operation === "error" && !connection.isRunning)) return;
  await connection.call(operation, new Key(context.parent), keys, context);
}

/** Hands the keys of a get or set to another program, over libelektra's ELEKTRA_PROCESS v1 protocol. */
const processPlugin: Plugin = definePlugin<State, Original>({
  name: "process",
  description: "Runs a plugin as a program of its own",
  placements: ["postgetstorage", "presetstorage"],

  checkconf(config, { paths }) {
    const script = config.lookup("/script")?.text;
    if (script) config.append(new Key("dir:/script", resolve(paths.dir ?? ".", script)));
  },

  async open(context) {
    const state: State = {};
    if (context.config.lookup("/module")) return state;
    // Starting now lets kdb mount refuse a program that cannot work. An interpreter waits until it is needed.
    if (context.config.lookup("dir:/host")) scriptOf(context.config);
    else await started(state, context);
    return state;
  },

  async close(state) {
    await (await state.started)?.connection.close();
  },

  get: (keys, context) => getOrSet("get", keys, context),
  set: (keys, context) => getOrSet("set", keys, context),
  commit: (keys, context) => conclude("set", keys, context),
  error: (keys, context) => conclude("error", keys, context),
});

export default processPlugin;
