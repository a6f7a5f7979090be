import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import quickdump from "@elektra/plugin-quickdump";
import specload from "@elektra/plugin-specload";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";

for (const { name, run } of pluginSuite(specload, { config: { module: "1" } })) test(name, run);

const PORT = { default: "80", type: "long", description: "Old" };

async function encoded(spec) {
  const file = await memoryFile(quickdump);
  await file.update((keys) =>
    keys.append(Object.entries(spec).map(([path, meta]) => new Key(`user:/file/${path}`, "", meta))),
  );
  return file.bytes;
}

/** `configure` is given the file with the specification, and a function that makes a script. */
async function mounted(configure = (file) => ({ file }), { at = "spec:/app", ...how } = {}) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const file = join(scratch.paths.home, "app.eqd");
  const publish = async (spec) => writeFileSync(file, await encoded(spec));
  await publish({ port: PORT, host: {} });
  const script = (code) => {
    const path = join(scratch.paths.home, "app.cjs");
    writeFileSync(path, `#!${process.execPath}\n${code}`, { mode: 0o755 });
    return path;
  };
  const config = configure(file, script);
  const overlay = await scratch.mount(at, { path: "overlay.eqd", plugins: ["specload"], config, ...how });
  const metaOf = async (path) => {
    const key = (await (await scratch.open()).get("spec:/app")).lookup(`spec:/app/${path}`);
    return key && Object.fromEntries(key.metaEntries());
  };
  const change = (path, entry, value) =>
    scratch.kdb.update("spec:/app", (keys) => {
      keys.append((keys.lookup(`spec:/app/${path}`) ?? new Key(`spec:/app/${path}`)).setMeta(entry, value));
    });
  return { ...scratch, file, overlay, publish, metaOf, change };
}

test.each([
  [{}, ["--elektra-spec"]],
  [{ "app/args": "" }, []],
  [{ "app/args": "#1", "app/args/#0": "-o", "app/args/#1": "a b; $x" }, ["-o", "a b; $x"]],
])("asks the application with %j", async (config, args) => {
  const { kdb, paths } = await mounted((file, script) => ({
    ...config,
    app: script(`const fs = require("fs");
      fs.writeFileSync(__dirname + "/call", JSON.stringify([process.cwd(), process.argv.slice(2)]));
      process.stdout.write(fs.readFileSync(${JSON.stringify(file)}));`),
  }));
  expect((await kdb.get("/app")).lookup("/app/port").text).toBe("80");
  expect(JSON.parse(readFileSync(join(paths.home, "call"), "utf8"))).toEqual([paths.home, args]);
});

test.each([
  [
    'console.error("No\\nway"); process.exit(3)',
    "C01200",
    'exited with 3 when asked for the keys of spec:/app. It said "No\\nway"',
  ],
  ["", "C01200", "printed nothing"],
  ['console.log("Usage: app")', "C03100", "app.cjs"],
])("reports the application %j", async (code, errorCode, reason) => {
  const { kdb } = await mounted((_, script) => ({ app: script(code) }));
  await expect(kdb.get("spec:/app")).rejects.toMatchObject({
    code: errorCode,
    message: expect.stringContaining(reason),
  });
});

test("an application that is being asked is not asked again by its own get", async () => {
  const { kdb } = await mounted((_, script) => ({
    app: script("console.error(process.env.ELEKTRA_SPECLOAD); process.exit(1)"),
  }));
  const { message } = await kdb.get("spec:/app").catch((error) => error);
  vi.stubEnv("ELEKTRA_SPECLOAD", JSON.parse(message.split("It said ")[1]));
  onTestFinished(() => vi.unstubAllEnvs());
  await expect(kdb.get("spec:/app")).rejects.toThrow("must print its specification first");
});

test.each([
  [{ app: "app" }, "must be an absolute path"],
  [{ file: "./app.eqd" }, "must be an absolute path"],
  [{ app: "/no/such/app" }, "does not exist"],
  [{ app: process.execPath, "app/args": "-o" }, "has no elements"],
])("is not mounted with %j", async (config, reason) => {
  await expect(mounted(() => config)).rejects.toThrow(reason);
});

test("needs a source, and the namespace spec:/", async () => {
  await expect((await mounted(() => ({}))).kdb.get("spec:/app")).rejects.toThrow("needs app=PATH or file=PATH");
  await expect((await mounted(undefined, { at: "user:/app" })).kdb.get("user:/app")).rejects.toThrow("spec:/ only");
  const { kdb } = await mounted(() => ({}), { at: "user:/app" });
  await expect(kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a")))).rejects.toThrow("spec:/ only");
});

test.each([
  ["port", "description", "New", { ...PORT, description: "New" }],
  ["port", "description", undefined, { default: "80", type: "long" }],
  ["port", "default", "81", { ...PORT, default: "81" }],
  ["host", "type", "string", { type: "string" }],
  ["new", "opt/help", "Text", { "opt/help": "Text" }],
])("lets %s have the %s %j", async (path, entry, value, expected) => {
  const { change, metaOf, warnings } = await mounted();
  await change(path, entry, value);
  expect([await metaOf(path), warnings]).toEqual([expected, []]);
});

test.each([
  [(keys) => keys.lookup("spec:/app/port").setMeta("default", undefined), "change of default"],
  [(keys) => keys.lookup("spec:/app/port").setMeta("type", "string"), "change of type"],
  [(keys) => keys.lookup("spec:/app/port").setMeta("opt", "p"), "change of opt"],
  [(keys) => keys.append(new Key("spec:/app/new", "value")), "another value"],
  [(keys) => keys.remove("spec:/app/host"), "cannot be removed"],
])("refuses change %#", async (change, reason) => {
  const { kdb, overlay } = await mounted();
  const expected = { code: "C01100", module: "specload", message: expect.stringContaining(reason) };
  await expect(kdb.update("spec:/app", change)).rejects.toMatchObject(expected);
  expect(existsSync(overlay)).toBe(false);
});

test("the overlay holds changed keys only, and follows a new version of the application", async () => {
  const { kdb, change, publish, metaOf, overlay, file } = await mounted();
  await change("port", "description", "Mine");
  await change("new", "description", "Gone soon");
  await kdb.update("spec:/app", (keys) => keys.remove("spec:/app/new"));
  expect(Object.keys(await (await memoryFile(quickdump, readFileSync(overlay))).values())).toEqual(["port"]);
  const origins = [...(await kdb.get("spec:/app"))].map((key) => key.origin.file);
  expect(origins).toEqual([file, overlay]);
  await publish({ port: { default: "443", opt: "p", description: "Theirs" } });
  expect(await metaOf("port")).toEqual({ default: "443", opt: "p", description: "Mine" });
});

test("a key set can be set twice, and a change that is undone leaves the overlay", async () => {
  const { kdb, overlay, metaOf } = await mounted();
  const keys = await kdb.get("spec:/app");
  for (const value of ["81", "80"]) {
    keys.lookup("spec:/app/port").setMeta("default", value);
    await kdb.set(keys, "spec:/app");
    expect((await metaOf("port")).default).toBe(value);
  }
  expect(existsSync(overlay) && readFileSync(overlay).includes("port")).toBe(false);
});

test("another program's overlay counts as far as it is permitted, and is kept", async () => {
  const { overlay, metaOf, change, warnings } = await mounted();
  writeFileSync(overlay, await encoded({ port: { ...PORT, default: "81", opt: "mine" } }));
  expect(await metaOf("port")).toEqual({ ...PORT, default: "81" });
  expect(warnings).toMatchObject([{ key: "spec:/app/port", file: overlay }]);
  await change("host", "description", "Where");
  expect(readFileSync(overlay).includes("mine")).toBe(true);
});

test("with noresolver, a relative overlay is read among the specifications, and not written", async () => {
  const { paths, metaOf, change } = await mounted(undefined, { resolver: "noresolver" });
  writeFileSync(join(paths.spec, "overlay.eqd"), await encoded({ host: { description: "Where" } }));
  expect(await metaOf("host")).toEqual({ description: "Where" });
  await expect(change("host", "description", "Other")).rejects.toThrow("working directory");
});
