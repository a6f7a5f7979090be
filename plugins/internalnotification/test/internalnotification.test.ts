import { Key, KeySet } from "@elektra/core";
import { Kdb } from "@elektra/kdb";
import internalnotification, { createNotifier } from "@elektra/plugin-internalnotification";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(internalnotification)) test(name, run);

const put = (values) => (keys) => {
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) keys.remove(name);
    else keys.append(new Key(name, value));
  }
};

async function open(notifier = createNotifier()) {
  const contract = new KeySet([new Key("system:/elektra/contract/mountglobal/internalnotification")]);
  const scratch = await scratchDatabase({ plugins: [notifier], contract });
  const { paths } = scratch;
  const other = await Kdb.open({ paths });
  onTestFinished(async () => {
    await other.close();
    await scratch.close();
  });
  const log = [];
  const note = ({ name, before, after }) => log.push(`${name} ${before?.value} ${after?.value}`);
  return { ...scratch, notifier, other, log, note };
}

test("a get tells of what others have changed, once", async () => {
  const { kdb, other, notifier, log, note } = await open();
  notifier.onKey("user:/app/a", note);
  for (const value of ["1", "1", "2", undefined]) {
    await other.update("user:/app", put({ "user:/app/a": value, "user:/app/a/below": `${log.length}` }));
    await kdb.get("user:/app");
    await kdb.get("/elsewhere");
    await kdb.get("/app");
  }
  expect(log).toEqual(["user:/app/a undefined 1", "user:/app/a 1 2", "user:/app/a 2 undefined"]);
});

test("a committed set tells of the program's values, and a refused one of nothing", async () => {
  const { kdb, mount, notifier, log, note } = await open(internalnotification);
  await mount("user:/app", { path: "app.ecf", plugins: ["base64", "error"] });
  const stop = notifier.onBelow("user:/app", note);
  await kdb.update("user:/app", put({ "user:/app/a": new Uint8Array([1]), "user:/app/b": "x" }));
  await kdb.update("user:/app", (keys) => keys.lookup("user:/app/b").setMeta("note", "no value"));
  const failing = new Key("user:/app/c", "", { "trigger/error": "C01100" });
  await expect(kdb.update("user:/app", (keys) => keys.append(failing))).rejects.toThrow();
  stop();
  await kdb.update("user:/app", put({ "user:/app/b": "y" }));
  expect(log).toEqual(["user:/app/a undefined 1", "user:/app/b undefined x"]);
});

test("a cascading name follows the value that is in force", async () => {
  const { kdb, other, notifier, log, note } = await open();
  await other.update("spec:/app", (keys) => keys.append(new Key("spec:/app/a", "", { default: "0" })));
  await kdb.get("/app");
  notifier.onBelow("/app", note);
  await kdb.update("user:/app", put({ "user:/app/a": "1" }));
  await kdb.update("system:/app", put({ "system:/app/a": "2" }));
  await kdb.update("/app", put({ "user:/app/a": undefined, "system:/app/a": undefined }));
  expect(log).toEqual(["/app/a 0 1", "/app/a 1 0"]);
});

test("a listener may use the handle, and its failure is a warning", async () => {
  const { kdb, notifier, warnings } = await open();
  notifier.onKey("/a", () => {
    throw new Error("at once");
  });
  notifier.onKey("/a", () => Promise.reject(new Error("later")));
  const echoed = new Promise((resolve) => {
    notifier.onKey("/a", ({ after }) => resolve(kdb.update("user:/b", put({ "user:/b": after.text }))));
  });
  await kdb.update("user:/a", put({ "user:/a": "1" }));
  await echoed;
  expect((await kdb.get("/b")).lookup("/b").text).toBe("1");
  expect(warnings.map(({ cause }) => cause.message)).toEqual(["at once", "later"]);
});

test("the changes that it tells of add up to the database", async () => {
  const { kdb, other, notifier } = await open();
  const mirror = new Map();
  notifier.onBelow("/app", ({ name, before, after }) => {
    expect(before?.text).toBe(mirror.get(name.baseName));
    mirror.set(name.baseName, after?.text);
  });
  const names = fc.constantFrom("user:/app/a", "system:/app/a", "user:/app/b");
  const property = fc.asyncProperty(
    fc.boolean(),
    names,
    fc.constantFrom("1", "2", undefined),
    async (own, name, value) => {
      await (own ? kdb : other).update(name, put({ [name]: value }));
      const keys = await kdb.get("/app");
      for (const part of ["a", "b"]) expect(mirror.get(part)).toBe(keys.lookup(`/app/${part}`)?.text);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 25 });
});
