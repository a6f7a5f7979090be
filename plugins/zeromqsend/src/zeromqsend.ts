import { ElektraError, ErrorCode, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { publish, type Route } from "./publish.js";

function milliseconds(config: KeySet, option: string): number {
  const text = config.lookup(`/${option}`)?.text ?? "1000";
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  const reason = `The option ${option} is ${JSON.stringify(text)}. Give it a whole number of milliseconds, from 1`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "zeromqsend" });
}

function routeOf(config: KeySet): Route {
  const endpoint = config.lookup("/endpoint")?.text ?? "tcp://localhost:6000";
  if (!/^(?:tcp:\/\/.+:\d+|ipc:\/\/.+)$/.test(endpoint)) {
    const reason = `The endpoint ${JSON.stringify(endpoint)} must have the form tcp://HOST:PORT or ipc://PATH`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "zeromqsend" });
  }
  return {
    endpoint,
    connectTimeout: milliseconds(config, "connectTimeout"),
    subscribeTimeout: milliseconds(config, "subscribeTimeout"),
  };
}

/** A set that moves keys also changes some outside of its parent. */
function widened(parent: KeyName, changes: readonly KeyChange[]): KeyName {
  let common = parent;
  for (const { name } of changes) {
    if (name.namespace !== common.namespace) common = common.withNamespace("cascading");
    while (!common.contains(name)) common = common.parent();
  }
  return common;
}

/** Publishes one message for each commit. */
const zeromqsend: Plugin = definePlugin<Route>({
  name: "zeromqsend",
  description: "Announces commits over ZeroMQ",
  provides: ["notification"],
  placements: ["postcommit"],
  open: ({ config }) => routeOf(config),

  checkconf(config) {
    routeOf(config);
  },

  // libelektra sends C strings, and its receiver subscribes to the NUL as well.
  commit: (_keys, { state, parent, changes }) =>
    publish(["Commit\0", `${widened(parent, changes).toString()}\0`], state),
});

export default zeromqsend;
