import { hostname, machine, release, type, version } from "node:os";
import { Key } from "@elektra/core";
import uname from "@elektra/plugin-uname";
import { pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

// The rest of the suite expects no keys where there is no file.
const [contract] = pluginSuite(uname);
test(contract.name, contract.run);

test.each(["noresolver", "resolver"])("with %s, it has the system's fields and refuses a set", async (resolver) => {
  const { kdb, mount, close } = await scratchDatabase();
  onTestFinished(close);
  await mount("user:/u", { path: "./none", resolver, plugins: ["uname"] });
  const keys = await kdb.get("user:/u");
  expect(valuesOf(keys, "user:/u")).toEqual({
    "": "",
    sysname: type(),
    nodename: hostname(),
    release: release(),
    version: version(),
    machine: machine(),
  });
  expect(keys.lookup("user:/u/sysname").origin).toEqual({ file: "uname(2)" });
  await expect(kdb.set(keys.append(new Key("user:/u/sysname", "x")), "user:/u")).rejects.toThrow("read-only");
});
