import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { Key } from "@elektra/core";
import constants from "@elektra/plugin-constants";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

// The rest of the suite expects no keys where there is no file.
const [contract] = pluginSuite(constants);
test(contract.name, contract.run);

async function mounted() {
  const scratch = await scratchDatabase();
  onTestFinished(scratch.close);
  await scratch.mount("user:/c", { path: "./none", resolver: "noresolver", plugins: ["constants"] });
  return { ...scratch, values: valuesOf(await scratch.kdb.get("user:/c"), "user:/c") };
}

test("its folders, names and modes are those that the database uses", async () => {
  const { kdb, paths, values } = await mounted();
  const of = (name) => values[`cmake/KDB_DB_${name}`];
  const fileOf = async (name) => {
    await kdb.update(name, (keys) => keys.append(new Key(name)));
    return (await kdb.get(name)).lookup(name).origin.file;
  };
  expect(await fileOf("system:/a")).toBe(join(of("SYSTEM"), of("FILE")));
  expect(await fileOf("system:/elektra/a")).toBe(join(of("SYSTEM"), of("INIT")));
  expect(await fileOf("spec:/a")).toBe(join(of("SPEC"), of("FILE")));
  expect(await fileOf("user:/a")).toBe(join(paths.home, of("USER"), of("FILE")));
  const file = await fileOf("dir:/a");
  expect(file).toBe(join(paths.dir, of("DIR"), of("FILE")));
  const [fileMode, extra] = ["FILE", "DIR"].map((kind) => Number.parseInt(values[`macros/KDB_${kind}_MODE`], 8));
  expect([file, dirname(file)].map((path) => statSync(path).mode & 0o777)).toEqual([fileMode, fileMode | extra]);
});

test("its version is the database's", async () => {
  const { kdb, values } = await mounted();
  const told = valuesOf(await kdb.get("system:/elektra/version"), "system:/elektra/version/constants");
  expect(values["version/version/KDB_VERSION"]).toBe(told.KDB_VERSION);
  expect(["MAJOR", "MINOR", "PATCH"].map((part) => values[`version/KDB_VERSION_${part}`]).join(".")).toBe(
    told.KDB_VERSION,
  );
  expect(values["version/SO_VERSION"]).toBe(told.SO_VERSION);
});

test("refuses a set", async () => {
  const { kdb } = await mounted();
  await expect(kdb.update("user:/c", (keys) => keys.cut("user:/c/cmake"))).rejects.toThrow("read-only");
});
