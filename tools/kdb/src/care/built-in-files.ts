import { devNull } from "node:os";
import { KeyName } from "@elektra/core";
import { Database } from "@elektra/kdb/internal";
import { NAMESPACES, type Place } from "./places.js";

const TABLES = ["system:/elektra/mountpoints", "user:/elektra/mountpoints"].map((name) => KeyName.parse(name));

export interface BuiltInFiles {
  /** Those that configure the database itself. */
  readonly tables: readonly Place[];
  readonly all: readonly Place[];
}

function usual(namespace: Place["namespace"], path: string): Place {
  return { namespace, path, isExact: false, resolver: "resolver" };
}

/** The files that a database has without any mount. An empty one is asked, because the real tables may be broken. */
export async function builtInFiles(): Promise<BuiltInFiles> {
  const empty = new Database({ paths: { system: devNull, user: devNull } });
  const table = await empty.table().finally(() => empty.close());
  const tables: Place[] = [];
  const others: Place[] = [];
  for (const mount of table.mounts) {
    const namespace = NAMESPACES.find((each) => each === mount.name.namespace);
    const path = "assembly" in mount.entry ? mount.entry.assembly.definition.lookup("system:/path") : undefined;
    const list = TABLES.some((name) => table.ownerOf(name) === mount) ? tables : others;
    if (namespace && path) list.push(usual(namespace, path.text));
  }
  // The log of recorded changes is the one file that is at no mountpoint.
  const log = usual("user", `elektra-record-${process.geteuid?.() ?? 0}.ecf`);
  return { tables, all: [...tables, ...others, log] };
}
