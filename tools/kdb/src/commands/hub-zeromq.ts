import { pathToFileURL } from "node:url";
import { ElektraError, ErrorCode, KeyName } from "@elektra/core";
import { findPluginPackage } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import type { Session } from "../session.js";
import { importWithSharedCore } from "../shared-core.js";

const PACKAGE = "@elektra/plugin-zeromqsend";
const SETTINGS = "/sw/elektra/hub-zeromq/#0/current";
const DEFAULTS = { bind_xsub: "tcp://127.0.0.1:6000", bind_xpub: "tcp://127.0.0.1:6001" };

/** The package's internal entry point. The command cannot depend on it, because it has a native addon. */
interface HubModule {
  readonly startHub: (
    xsub: string,
    xpub: string,
  ) => Promise<{ xsub: string; xpub: string; finished: Promise<unknown>; stop: () => void }>;
}

export const help: Help = {
  summary: "Pass ZeroMQ notifications from all senders to all receivers",
  details: [
    "zeromqsend connects to the endpoint XSUB, and zeromqrecv to XPUB. Unless they are given, they are the keys",
    `bind_xsub and bind_xpub below ${SETTINGS} in user:/ or system:/,`,
    `or else ${DEFAULTS.bind_xsub} and ${DEFAULTS.bind_xpub}. The hub has no authentication and no encryption.`,
    `It runs until it is interrupted, and needs the package ${PACKAGE}.`,
  ].join("\n"),
  examples: {
    "Run a hub on two sockets in this folder": "kdb hub-zeromq ipc://senders ipc://receivers",
  },
};

export const command: Command = {
  usage: "[XSUB] [XPUB]",
  options: ["quiet"],

  async run(session, [xsub, xpub]) {
    const { startHub } = await loadHub();
    const hub = await startHub(
      xsub ?? (await configured(session, "bind_xsub")),
      xpub ?? (await configured(session, "bind_xpub")),
    );
    process.once("SIGINT", hub.stop).once("SIGTERM", hub.stop);
    session.output.say(`listening on ${hub.xsub} (XSUB for zeromqsend)`);
    session.output.say(`listening on ${hub.xpub} (XPUB for zeromqrecv)`);
    session.output.say("hub is running");
    await hub.finished;
  },
};

async function loadHub(): Promise<HubModule> {
  const entry = findPluginPackage("zeromqsend");
  if (!entry) {
    const reason = `The hub comes with the package ${PACKAGE}. Install it beside the command, or in a folder of KDB_PLUGIN_PATH`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "kdb" });
  }
  const file = process.getBuiltinModule("node:module").createRequire(entry()).resolve(`${PACKAGE}/internal`);
  return (await importWithSharedCore(pathToFileURL(file).href)) as HubModule;
}

/** The working directory is not trusted to open a port. */
async function configured(session: Session, setting: keyof typeof DEFAULTS): Promise<string> {
  const parents = ["user", "system"].map((namespace) => KeyName.parse(`${namespace}:${SETTINGS}/${setting}`));
  const { keys } = await session.read({ parents, exact: true });
  return parents.map((name) => keys.lookup(name)).find((key) => key !== undefined)?.text ?? DEFAULTS[setting];
}
