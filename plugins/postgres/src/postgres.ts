import { defineBackend, StoreFailures } from "@elektra/core/backend";
import type { Plugin } from "@elektra/core/plugin";
import { readDefinition } from "./definition.js";
import { readTree } from "./read.js";
import { CHANNEL, type Head, type Tree } from "./schema.js";
import { Server } from "./server.js";
import { prepareWrite } from "./write.js";

/** Keeps the keys of a mountpoint in PostgreSQL. */
const postgres: Plugin = defineBackend<Head>({
  name: "postgres",
  description: "Keeps the keys of a mountpoint in PostgreSQL",
  aliases: ["db_backend"],

  createStore(context) {
    const definition = readDefinition(context);
    const { location, timeout } = definition;
    const failures = new StoreFailures("postgres", location);
    const server = new Server(definition, failures);
    const tree: Tree = { name: definition.tree, parent: context.parent, server, failures, timeout };
    let isChangeExpected = false;
    return {
      location,
      renewal: 3 * timeout,
      read(known) {
        const reading = readTree(tree, known, isChangeExpected);
        isChangeExpected = false;
        return reading;
      },
      prepare: (base, edits) => prepareWrite(tree, base.revision, edits),
      listen: (notify, signal) =>
        server.listen(CHANNEL, tree.name, signal, (isNotification) => {
          isChangeExpected = isNotification;
          notify();
        }),
      close: () => server.close(),
    };
  },
});

export default postgres;
