import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { subscribe } from "./subscribe.js";

function endpointOf(config: KeySet): string {
  const endpoint = config.lookup("/endpoint")?.text ?? "tcp://localhost:6001";
  if (/^(?:tcp:\/\/.+:\d+|ipc:\/\/.+)$/.test(endpoint)) return endpoint;
  const reason = `The endpoint ${JSON.stringify(endpoint)} must have the form tcp://HOST:PORT or ipc://PATH`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "zeromqrecv" });
}

/** Makes a watch read again when a commit is announced. */
const zeromqrecv: Plugin = definePlugin<PluginContext>({
  name: "zeromqrecv",
  description: "Wakes watches when a commit is announced over ZeroMQ",
  provides: ["notification"],
  // A plugin needs a place to be mounted at. This one has nothing to do there.
  placements: ["postgetstorage"],
  get: () => undefined,
  open: (context) => context,

  checkconf(config) {
    endpointOf(config);
  },

  watch: ({ config, warn }, notify) => subscribe(endpointOf(config), notify, warn),
});

export default zeromqrecv;
