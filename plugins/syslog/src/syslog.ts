import { isAbsolute } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import { definePlugin, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { commitLines, MAX_LINE_BYTES, printable } from "./lines.js";

const TIME_LIMIT_MS = 2000;

function socketOf(config: KeySet): string {
  const socket = config.lookup("/socket")?.text ?? "/dev/log";
  if (isAbsolute(socket)) return socket;
  const reason = `The option socket is ${JSON.stringify(socket)}. Give it the absolute path of syslog's socket`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "syslog" });
}

/** Node has no Unix datagram sockets. The lines go through the standard input, which other users cannot see. */
async function log(lines: readonly string[], { config, exec, warn }: PluginContext): Promise<void> {
  try {
    const { code, stderr } = await exec(
      "logger",
      [
        ...["--socket", socketOf(config), "--socket-errors=on", "--size", String(MAX_LINE_BYTES)],
        ...["--tag", "elektra", `--id=${process.pid}`, "--priority", "user.notice"],
      ],
      { input: `${lines.join("\n")}\n`, timeout: TIME_LIMIT_MS + lines.length - 1, install: "logger from util-linux" },
    );
    // For a message that it could not send, logger complains but exits with 0.
    if (code !== 0 || stderr !== "")
      throw new Error(`${stderr.split("\n", 1).join("")}. Check that syslog listens there`);
  } catch (cause) {
    const reason = `Could not write to the log: ${(cause as Error).message}`;
    warn(new ElektraError(ErrorCode.Resource, reason, { module: "syslog", cause }));
  }
}

/** Logs each commit and its changes. */
const syslog: Plugin = definePlugin({
  name: "syslog",
  description: "Logs commits to syslog",
  provides: ["logging"],
  placements: ["postgetstorage", "postcommit"],

  checkconf(config) {
    socketOf(config);
  },

  async get(_keys, context) {
    if (parseBoolean(context.config.lookup("/log/get")?.text ?? "0"))
      await log([`loading configuration ${printable(context.parent)}`], context);
  },

  commit: (keys, context) => log(commitLines(context, keys.below(context.parent).size), context),
});

export default syslog;
