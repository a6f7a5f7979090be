import { isAbsolute } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import { definePlugin, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { sendEntry } from "./entry.js";

/** libelektra's, so that the same query finds its entries and ours. */
const MESSAGE_ID = "fc65eab25c18463f97e4f9b61ea31eae";
const NOTICE = "5";

function socketOf(config: KeySet): string {
  const socket = config.lookup("/socket")?.text ?? "/run/systemd/journal/socket";
  if (isAbsolute(socket)) return socket;
  const reason = `The option socket is ${JSON.stringify(socket)}. Give it the absolute path of the journal's socket`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "journald" });
}

function log(message: string, context: PluginContext): Promise<void> {
  const { HOME, USER } = process.env;
  const origin = { SYSLOG_IDENTIFIER: "elektra", SYSLOG_PID: String(process.pid), HOME, USER };
  return sendEntry(socketOf(context.config), { MESSAGE: message, MESSAGE_ID, PRIORITY: NOTICE, ...origin }, context);
}

/** Writes one journal entry for each commit. */
const journald: Plugin = definePlugin({
  name: "journald",
  description: "Logs commits to the systemd journal",
  provides: ["logging"],
  placements: ["postgetstorage", "postcommit"],

  commit(keys, context) {
    const { parent } = context;
    return log(`committed configuration ${parent.toString()} with ${keys.below(parent).size} keys`, context);
  },

  async get(_keys, context) {
    if (parseBoolean(context.config.lookup("/log/get")?.text ?? "0"))
      await log(`loading configuration ${context.parent.toString()}`, context);
  },

  checkconf(config) {
    socketOf(config);
  },
});

export default journald;
