import { ElektraError, ErrorCode, type KeyChange, type KeyName } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { addressOf, type Bus, BUSES, checkAddresses, socketOf } from "./address.js";
import { sendSignals, type Signal } from "./bus.js";

const NAMESPACES = { session: "user", system: "system" } as const;

function signalsByKey(changes: readonly KeyChange[]): Signal[] {
  const signals = changes.map(({ name, before, after }) => ({
    member: before ? (after ? "KeyChanged" : "KeyDeleted") : "KeyAdded",
    name: name.toString(),
  }));
  return ["KeyAdded", "KeyChanged", "KeyDeleted"].flatMap((kind) => signals.filter(({ member }) => member === kind));
}

/** A set that moves keys also changes some outside of its parent. */
function commitSignal(parent: KeyName, changes: readonly KeyChange[]): Signal {
  let common = parent;
  for (const { name } of changes) while (!common.contains(name)) common = common.parent();
  return { member: "Commit", name: common.toString() };
}

async function announce(bus: Bus, { changes: all, config, parent }: PhaseContext): Promise<void> {
  const namespace = NAMESPACES[bus];
  const changes = all.filter(({ name }) => name.namespace === namespace);
  const address = changes.length > 0 && addressOf(bus, config);
  if (!address) return;
  const isOnce = config.lookup("/announce")?.text === "once";
  const signals = isOnce ? [commitSignal(parent.withNamespace(namespace), changes)] : signalsByKey(changes);
  await sendSignals(socketOf(address), signals).catch((cause: unknown) => {
    const reason = `The change is stored, but was not announced on the ${bus} bus: ${(cause as Error).message}. Check that the bus runs at ${address}`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "dbus", cause });
  });
}

/** Announces changes of `user:/` on the session bus, and those of `system:/` on the system bus. */
const dbus: Plugin = definePlugin({
  name: "dbus",
  description: "Announces commits on D-Bus",
  provides: ["notification"],
  placements: ["postcommit"],

  checkconf(config) {
    checkAddresses(config);
    const mode = config.lookup("/announce")?.text ?? "once";
    if (mode === "once") return;
    const reason = `The option announce is ${JSON.stringify(mode)}. Set it to once, or leave it out for a signal per key`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "dbus" });
  },

  async commit(_keys, context) {
    for (const result of await Promise.allSettled(BUSES.map((bus) => announce(bus, context)))) {
      if (result.status === "rejected") context.warn(result.reason as ElektraError);
    }
  },
});

export default dbus;
