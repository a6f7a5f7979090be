import { createRequire } from "node:module";
import { delimiter, isAbsolute, join } from "node:path";
import { ErrorCode } from "@elektra/core";
import type odbc from "odbc";
import type { StoreFailures } from "@elektra/core/backend";

/** Finds the package odbc beside this plugin, or in `KDB_PLUGIN_PATH`. It is native code, so it cannot be bundled. */
export function loadLibrary(failures: StoreFailures): typeof odbc {
  const listed = (process.env["KDB_PLUGIN_PATH"] ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  // An application's CommonJS bundle has no import.meta.
  const own = (import.meta.url as string | undefined) ?? process.argv[1] ?? "";
  let complaint = "";
  for (const importer of [own, ...listed.map((folder) => join(folder, "package.json"))]) {
    try {
      return createRequire(importer)("odbc") as typeof odbc;
    } catch (error) {
      complaint = (error as Error).message.replace(/\n.*/s, "");
    }
  }
  throw failures.of(
    ErrorCode.Installation,
    `ODBC needs the npm package odbc, which does not load: ${complaint}. Install unixodbc-dev and a C++ compiler, ` +
      "and run npm install odbc in your project, or in a folder that KDB_PLUGIN_PATH names",
  );
}
