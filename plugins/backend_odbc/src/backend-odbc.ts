import { once } from "node:events";
import { defineBackend, StoreFailures } from "@elektra/core/backend";
import type { Plugin } from "@elektra/core/plugin";
import { readDefinition } from "./definition.js";
import { Link } from "./link.js";
import { readSource, type Revision, type Source } from "./read.js";
import { RevisionTable } from "./revision-table.js";
import { prepareWrite } from "./write.js";

/** Keeps the keys of a mountpoint in two tables of an ODBC data source. */
const backendOdbc: Plugin = defineBackend<Revision>({
  name: "backend_odbc",
  description: "Keeps the keys of a mountpoint in two tables of an ODBC data source",

  createStore(context) {
    const definition = readDefinition(context);
    const failures = new StoreFailures("backend_odbc", definition.location);
    const source: Source = {
      parent: context.parent,
      definition,
      failures,
      revisions: new RevisionTable(definition, failures),
      // A write keeps its connection from precommit to commit, and reads go on beside it.
      reader: new Link(definition, failures),
      writer: new Link(definition, failures, definition.location),
    };
    return {
      location: definition.location,
      // ODBC has no notifications, so each renewal is a poll.
      renewal: definition.poll,
      async listen(notify, signal) {
        notify();
        await once(signal, "abort");
      },
      read: (known) => readSource(source, known),
      prepare: (base, edits) => prepareWrite(source, base, edits),
      async close() {
        await source.reader.close();
        await source.writer.close();
      },
    };
  },
});

export default backendOdbc;
