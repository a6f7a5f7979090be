import { ElektraError, type KeyName } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { hostForm, hostLookup } from "./hosts.js";
import { portForm, portProbe, type PortState } from "./ports.js";

/** Narrows a set to the keys whose value, or whose `rule`, is new. A running program's own port is never free. */
function newUnder(rule: string, context: PhaseContext): PhaseContext {
  const names = new Set(
    context.changes
      .filter(({ before, after }) => before?.value !== after?.value || before?.getMeta(rule) !== after?.getMeta(rule))
      .map(({ name }) => name.toString()),
  );
  return { ...context, inScope: (name: KeyName) => names.has(name.toString()) && context.inScope(name) };
}

/** Checks hosts (`check/ipaddr`) and ports (`check/port`). Only a set uses the network, and only for new values. */
const network: Plugin = definePlugin<PortState>({
  name: "network",
  description: "Checks that values are hosts that can be found, or ports",
  provides: ["check"],
  before: ["filter"],
  placements: ["postgetstorage", "presetstorage"],
  metadata: ["check/ipaddr", "check/port", "check/port/listen"],
  open: () => ({}),

  async get(keys, context) {
    for (const check of [hostForm, portForm]) await check.get?.(keys, { ...context });
  },

  async set(keys, context) {
    await portForm.set?.(keys, { ...context });
    try {
      await hostForm.set?.(keys, { ...context });
      await hostLookup.set?.(keys, { ...newUnder("check/ipaddr", context), state: new Set() });
    } catch (error) {
      // libelektra labels the key of a refused host, and scripts look for that.
      if (error instanceof ElektraError) error.message = `name: ${error.message}`;
      throw error;
    }
    await portProbe.set?.(keys, newUnder("check/port/listen", context));
  },
});

export default network;
