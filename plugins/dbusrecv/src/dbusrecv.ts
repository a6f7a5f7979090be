import { ElektraError, ErrorCode } from "@elektra/core";
import { definePlugin, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { addressOf, type Bus, BUSES, checkAddresses, socketOf } from "./address.js";
import { listen } from "./listen.js";

async function watchBus(
  bus: Bus,
  { config, warn }: PluginContext,
  notify: () => void,
): Promise<(() => void) | undefined> {
  const address = addressOf(bus, config);
  if (address === "") return undefined;
  const fail = (cause: string): void => {
    const reason = `No notifications arrive from the ${bus} bus: ${cause}. Check that the bus runs at ${address}; the watch keeps trying`;
    warn(new ElektraError(ErrorCode.Resource, reason, { module: "dbusrecv" }));
  };
  return listen(socketOf(address), { notify, fail });
}

/** Makes a watch read again when a change is announced on the session bus or the system bus. */
const dbusrecv: Plugin = definePlugin<PluginContext>({
  name: "dbusrecv",
  description: "Wakes watches when a commit is announced on D-Bus",
  provides: ["notification"],
  // A plugin needs a place to be mounted at. This one has nothing to do there.
  placements: ["postgetstorage"],
  get: () => undefined,
  open: (context) => context,
  checkconf: checkAddresses,

  async watch(context, notify) {
    const stops: (() => void)[] = [];
    for (const result of await Promise.allSettled(BUSES.map((bus) => watchBus(bus, context, notify)))) {
      if (result.status === "rejected") context.warn(result.reason as ElektraError);
      else if (result.value) stops.push(result.value);
    }
    return () => {
      for (const stop of stops) stop();
    };
  },
});

export default dbusrecv;
