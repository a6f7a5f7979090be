import { defineBackend, StoreFailures } from "@elektra/core/backend";
import type { Plugin } from "@elektra/core/plugin";
import { Cluster } from "./cluster.js";
import { readDefinition } from "./definition.js";
import { type Head, LOG, type Tree } from "./layout.js";
import { Prefix, within } from "./prefix.js";
import { advance, readTree } from "./read.js";
import { prepareWrite } from "./write.js";

/** Keeps the keys of a mountpoint in etcd. */
const etcd: Plugin = defineBackend<Head>({
  name: "etcd",
  description: "Keeps the keys of a mountpoint in etcd",

  createStore(context) {
    const definition = readDefinition(context);
    const { location, timeout } = definition;
    const failures = new StoreFailures("etcd", location);
    const cluster = new Cluster(definition, failures);
    const tree: Tree = { parent: context.parent, prefix: new Prefix(cluster, definition.prefix), failures };
    return {
      location,
      renewal: 3 * timeout,
      read: (known) => readTree(tree, known),
      prepare: (base, edits) => prepareWrite(tree, base, edits),
      // It starts at the present, so compaction cannot cancel it. What it missed is read like any other change.
      listen: (notify, signal) =>
        tree.prefix.watch(within(LOG), undefined, signal, (entries) => {
          notify((known) => advance(tree, known, entries));
        }),
      close() {
        cluster.close();
        return Promise.resolve();
      },
    };
  },
});

export default etcd;
