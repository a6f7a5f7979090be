import { Key, KeySet } from "@elektra/core";
import { Kdb } from "@elektra/kdb";
import gopts from "@elektra/plugin-gopts";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";

for (const { name, run } of pluginSuite(gopts)) test(name, run);

async function open(config) {
  const root = "system:/elektra/contract/mountglobal/gopts";
  const contract = new KeySet(Object.entries(config).map(([path, value]) => new Key(`${root}/${path}`, value)));
  const plain = await scratchDatabase();
  await plain.mount("spec:/app", { path: "app.ecf" });
  await plain.kdb.update("spec:/app", (keys) =>
    keys.append([
      new Key("spec:/app/port", "", { opt: "p", env: "GOPTS_PORT" }),
      new Key("spec:/app/host", "", { env: "GOPTS_HOST" }),
    ]),
  );
  const kdb = await Kdb.open({ plugins: [gopts], contract, paths: plain.paths });
  onTestFinished(async () => {
    await kdb.close();
    await plain.close();
  });
  return { kdb, plain };
}

test("options win over stored keys, and are never stored", async () => {
  const { kdb, plain } = await open({
    parent: "/app",
    "args/#0": "app",
    "args/#1": "-p81",
    "env/#0": "GOPTS_HOST=a=b",
  });
  await kdb.update("/app", (keys) => keys.append(new Key("user:/app/port", "80")));
  const keys = await kdb.get("/app");
  expect(keys.lookup("/app/port")).toMatchObject({ text: "81", origin: { file: "-p" } });
  expect(keys.lookup("/app/host").text).toBe("a=b");
  expect((await plain.kdb.get("/app")).lookup("/app/port").text).toBe("80");
});

test.each([
  [{ args: new TextEncoder().encode("app\0-p\0\0") }, ""],
  [{ args: "sudo\0-x\0app\0-p1", offset: "2" }, "1"],
  [{ args: "app\0x\0-p1", posixly: "1", env: "GOPTS_PORT=2\0" }, "2"],
])("is configured by %j", async (config, port) => {
  const { kdb } = await open(config);
  expect((await kdb.get("/app")).lookup("/app/port").text).toBe(port);
});

test("takes the process's arguments and variables unless it is given others", async () => {
  const { kdb } = await open({ "": "" });
  const { argv } = process;
  process.argv = ["node", "app.js", "-p82"];
  vi.stubEnv("GOPTS_HOST", "here");
  onTestFinished(() => {
    process.argv = argv;
    vi.unstubAllEnvs();
  });
  const keys = await kdb.get("/app");
  expect([keys.lookup("/app/port").text, keys.lookup("/app/host").text]).toEqual(["82", "here"]);
});

test.each([{ parent: "user:/app" }, {}])("a wrong option fails only gets of the program, with %j", async (config) => {
  const { kdb } = await open({ ...config, args: "app\0-x" });
  await expect(kdb.get("/app")).rejects.toMatchObject({ code: "C03200", module: "gopts" });
  expect((await kdb.get("/other")).size).toBe(0);
});

test.each([
  ["app\0--help", "1", expect.stringMatching(/^Mine\nAbout\n\nOPTIONS\n.*-p ARG/s)],
  ["app", "0", undefined],
])("tells whether %j asks for help", async (args, flag, message) => {
  const { kdb } = await open({ parent: "/app", args, "help/usage": "Mine", "help/prefix": "About" });
  await kdb.get("/app");
  const keys = await kdb.get("proc:/elektra/gopts");
  expect(keys.lookup("proc:/elektra/gopts/help").text).toBe(flag);
  expect(keys.lookup("proc:/elektra/gopts/help/message")?.text).toEqual(message);
});

test("refuses an offset that is no count", async () => {
  const { kdb } = await open({ offset: "-1" });
  await expect(kdb.get("/app")).rejects.toThrow(/offset of gopts is "-1"/);
});
