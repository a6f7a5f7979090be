import { unescape } from "node:querystring";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";

export type Bus = "session" | "system";

export const BUSES: readonly Bus[] = ["session", "system"];

/** The first socket file among the alternatives of a D-Bus address. Other transports can name programs to run. */
export function socketOf(address: string): string {
  const path = /(?:^|;)unix:(?:[^;]*,)?path=([^,;]+)/.exec(address)?.[1];
  if (path !== undefined) return unescape(path);
  const reason = `The D-Bus address ${JSON.stringify(address)} must have the form unix:path=FILE`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "dbusrecv" });
}

/** Empty for a bus that is turned off. */
export function addressOf(bus: Bus, config: KeySet): string {
  const given = config.lookup(`/address/${bus}`)?.text;
  if (given !== undefined) return given;
  const { [`DBUS_${bus.toUpperCase()}_BUS_ADDRESS`]: inherited, XDG_RUNTIME_DIR: runtime } = process.env;
  if (inherited) return inherited;
  if (bus === "system") return "unix:path=/var/run/dbus/system_bus_socket";
  if (runtime) return `unix:path=${encodeURIComponent(runtime)}/bus`;
  const reason = "There is no session bus. Set DBUS_SESSION_BUS_ADDRESS, or the option address/session";
  throw new ElektraError(ErrorCode.Resource, reason, { module: "dbusrecv" });
}

export function checkAddresses(config: KeySet): void {
  for (const bus of BUSES) {
    const given = config.lookup(`/address/${bus}`)?.text;
    if (given) socketOf(given);
  }
}
