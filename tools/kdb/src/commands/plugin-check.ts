import { ElektraError, Key, KeyName, KeySet } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { decodeKeys, encodeKeys, planMount, PluginHost } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT } from "../exit.js";
import { parseConfig } from "../option-values.js";
import { reportError } from "../report.js";
import type { Session } from "../session.js";

/** Tells a plugin that it is only being looked at. */
const LOOKING = { module: "1" };

export const help: Help = {
  summary: "Check a plugin, or that the whole database can be read",
  details: [
    "For a plugin, exits with 11 if it does not load or open, 12 if it fails a check, and 13 if it warns.",
    "For the database, the exit code adds up 1 and 2 for a warning and an error on opening, 4 and 8 on reading,",
    "16 and 32 on writing a key in user:/, which --force asks for, and 64 for a warning on closing.",
  ].join("\n"),
  examples: {
    "Check a plugin": "kdb plugin-check json",
    "Check that every mountpoint can be read": "kdb plugin-check",
  },
};

export const command: Command = {
  usage: "[PLUGIN]",
  options: ["force", "plugins-config"],
  run: (session, [name]) => (name === undefined ? checkDatabase(session) : checkPlugin(session, name)),
};

/** Reports a step's error, and tells whether it had one. */
async function fails({ output, options }: Session, step: () => Promise<unknown>): Promise<boolean> {
  try {
    await output.during("Checking", step);
    return false;
  } catch (error) {
    if (!(error instanceof ElektraError)) throw error;
    reportError(output, error, "plugin-check", options.debug);
    return true;
  }
}

async function checkDatabase(session: Session): Promise<number> {
  const { database, warnings } = session;
  const probe = KeyName.parse(`user:/tests/plugin-check/${process.pid}`);
  const steps = [
    () => database.table(),
    () => database.read({ parents: [KeyName.of("cascading")] }),
    async () => {
      if (!session.options.force) return;
      await database.update({ parents: [probe] }, (keys) => keys.append(new Key(probe)));
      await database.update({ parents: [probe] }, (keys) => keys.remove(probe));
    },
    () => database.close(),
  ];
  let exitCode = 0;
  for (const [index, step] of steps.entries()) {
    // The mount table was first read with the profile.
    const warned = index === 0 ? 0 : warnings.length;
    const bits = ((await fails(session, step)) ? 2 : 0) + (warnings.length > warned ? 1 : 0);
    exitCode += bits << (2 * index);
  }
  return exitCode;
}

async function checkPlugin(session: Session, name: string): Promise<number> {
  const { environment } = session.database;
  const given = { ...parseConfig(session.options["plugins-config"]), ...LOOKING };
  const warned = session.warnings.length;
  const open = async (values: Record<string, string>): Promise<void> => {
    const config = new KeySet(
      Object.entries(values).map(([path, value]) => new Key(KeyName.of("user").join(path), value)),
    );
    const host = new PluginHost(
      KeyName.of("user"),
      { plugins: new Map(), config, definition: new KeySet() },
      environment,
    );
    await host.open(name).finally(() => host.close());
  };
  if (await fails(session, () => open(given))) return EXIT.notFound;

  const plugin = await environment.loader.load(name);
  const isFaulty = await fails(session, async () => {
    for (const config of [given, ...Object.values((await plugin.genconf?.()) ?? {})]) {
      await open({ ...config, ...LOOKING });
      await checkMount(session, plugin, { ...config, ...LOOKING });
    }
  });
  return isFaulty ? 12 : session.warnings.length > warned ? 13 : 0;
}

/** It must be mountable with all that it needs, and a format must read its own file without keys. */
async function checkMount(
  { database: { environment } }: Session,
  { name, placements }: Plugin,
  config: Record<string, string>,
): Promise<void> {
  if (placements.includes("backend")) return;
  const plan = await planMount(
    { mountpoint: KeyName.of("user"), path: "-", resolver: undefined, plugins: [{ name, config }] },
    environment,
  );
  if (placements.includes("getstorage") && placements.includes("setstorage")) {
    await decodeKeys(plan, await encodeKeys(plan, new KeySet(), environment), "(empty export)", environment);
  }
}
