import { ElektraError, ErrorCode } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";

const TIME_LIMIT_MS = 2000;
const MAX_VALUE = 4000;
const MAX_ENTRY_BYTES = 65_536;

/** A line break would start a field of the text's own choosing. */
function field(name: string, value: string): string {
  const escaped = value.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `${name}=${escaped.length > MAX_VALUE ? `${escaped.slice(0, MAX_VALUE)}...` : escaped}\n`;
}

/** Sends one datagram of the journal's native protocol. A failure is a warning. */
export async function sendEntry(
  socket: string,
  fields: Readonly<Record<string, string | undefined>>,
  { exec, warn }: PluginContext,
): Promise<void> {
  const entry = Object.entries(fields).map(([name, value]) => (value === undefined ? "" : field(name, value)));
  // Node has no Unix datagram sockets, and logger --journald takes no socket. Without that option, logger puts a syslog
  // header first. The tag turns this line into a field with an invalid name, which the journal skips.
  const args = [
    ...["--socket", socket, "--udp", "--socket-errors=on", "--size", String(MAX_ENTRY_BYTES)],
    ...["--tag", "=", `--id=${process.pid}`, "--", `\n${entry.join("")}`],
  ];
  try {
    const { code, stderr } = await exec("logger", args, { timeout: TIME_LIMIT_MS, install: "logger from util-linux" });
    if (code === 0 && stderr === "") return;
    throw new Error(`${stderr.trim()}. Check that systemd-journald listens there`);
  } catch (cause) {
    const reason = `Could not write to the journal: ${(cause as Error).message}`;
    warn(new ElektraError(ErrorCode.Resource, reason, { module: "journald", cause }));
  }
}
