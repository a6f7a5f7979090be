import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ConflictError, Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import { scratchDatabase, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";

const folder = fs.mkdtempSync(join(tmpdir(), "elektra-xfconf-"));
const address = `unix:path=${folder}/bus`;
let bus;

beforeAll(async () => {
  const defaults = join(folder, "etc/xfce4/xfconf/xfce-perchannel-xml");
  fs.mkdirSync(defaults, { recursive: true });
  fs.writeFileSync(
    join(defaults, "kiosk.xml"),
    `<?xml version="1.0" encoding="UTF-8"?><channel name="kiosk" version="1.0">
      <property name="free" type="int" value="1"/><property name="locked" type="int" value="1" unlocked="nobody"/>
    </channel>`,
  );
  fs.writeFileSync(
    join(folder, "bus.conf"),
    `<busconfig><type>session</type><listen>${address}</listen><standard_session_servicedirs/>
      <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
    </busconfig>`,
  );
  // The bus starts xfconfd with this environment, and in its own process group.
  const env = { PATH: process.env.PATH, HOME: folder, XDG_CONFIG_DIRS: join(folder, "etc") };
  const args = [`--config-file=${folder}/bus.conf`, "--nofork", "--print-address"];
  bus = spawn("dbus-daemon", args, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  await once(bus, "spawn");
  await once(bus.stdout, "data");
  vi.stubEnv("DBUS_SESSION_BUS_ADDRESS", address);
  vi.stubEnv("LC_ALL", "C");
});

afterAll(async () => {
  vi.unstubAllEnvs();
  if (bus?.pid) {
    process.kill(-bus.pid, "SIGKILL");
    await once(bus, "exit");
  }
  fs.rmSync(folder, { recursive: true, force: true });
});

const saboteur = definePlugin({
  name: "saboteur",
  description: "Fails after xfconf has written",
  placements: ["precommit"],
  commit(keys) {
    if (keys.lookup("user:/x/fail")) throw new Error("as planned");
  },
});

let channels = 0;

async function mounted(channel = `test-${++channels}`) {
  const scratch = await scratchDatabase({ plugins: [saboteur] });
  onTestFinished(scratch.close);
  await scratch.mount("user:/x", {
    path: "./none",
    resolver: "noresolver",
    plugins: ["xfconf", "saboteur"],
    config: { channel },
  });
  const change = (values) => (keys) => {
    for (const [path, given] of Object.entries(values)) {
      if (given === undefined) keys.cut(`user:/x/${path}`);
      else keys.append(new Key(`user:/x/${path}`, ...(Array.isArray(given) ? given : [given])));
    }
    return keys;
  };
  return {
    ...scratch,
    channel,
    change,
    get: async () => valuesOf(await scratch.kdb.get("user:/x"), "user:/x"),
    put: (values) => scratch.kdb.update("user:/x", change(values)),
    seed: (property, ...items) =>
      execFileSync("xfconf-query", [
        "-c",
        channel,
        "-p",
        property,
        "-n",
        ...items.flatMap(([type, text]) => ["-t", type, "-s", text]),
      ]),
    /** The type and value that xfconfd has, which xfconf-query does not show. */
    stored: (property) =>
      execFileSync("dbus-send", [
        `--bus=${address}`,
        "--print-reply=literal",
        "--dest=org.xfce.Xfconf",
        "/org/xfce/Xfconf",
        "org.xfce.Xfconf.GetProperty",
        `string:${channel}`,
        `string:${property}`,
      ])
        .toString()
        .replaceAll("variant", "")
        .replace(/\s+/g, " ")
        .trim(),
  };
}

test("reads properties and arrays, and changes them without changing their types", async () => {
  const { kdb, channel, seed, stored, get, put } = await mounted();
  seed("/general/size", ["uint", "5"]);
  seed("/keys/<Alt>F1", ["bool", "true"]);
  seed("/scale", ["double", "0.5"]);
  seed("/ids", ["int", "1"], ["string", "b"]);
  expect(await get()).toEqual({
    "general/size": "5",
    "keys/<Alt>F1": "true",
    scale: "0.500000",
    ids: "",
    "ids/#0": "1",
    "ids/#1": "b",
  });
  const ids = (await kdb.get("user:/x")).lookup("user:/x/ids");
  expect([ids.getMeta("array"), ids.origin.file]).toEqual(["#1", `xfconf:${channel}`]);

  await put({ "general/size": "6", "keys/<Alt>F1": "false", scale: "0.25", "ids/#0": "2" });
  expect(["/general/size", "/keys/<Alt>F1", "/scale", "/ids"].map(stored)).toEqual([
    "uint32 6",
    "boolean false",
    "double 0.25",
    "array [ int32 2 b ]",
  ]);
  await put({ ids: undefined, keys: undefined });
  expect(await get()).toEqual({ "general/size": "6", scale: "0.250000" });
});

test("any text stays text, also if it looks like xfconf-query's own output", async () => {
  const { get, put } = await mounted();
  const pieces = [
    "\n",
    "/a  ",
    "/b  ",
    " ",
    "é🔑",
    "--reset",
    "<<UNSUPPORTED>>",
    "[1]",
    "Value is an array with 1 items:\n\n",
    "x",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((chosen) => chosen.join(""));
  const property = fc.asyncProperty(text, text, async (a, b) => {
    await put({ a, b });
    expect(await get()).toEqual({ a, b });
  });
  const examples = [
    ["1\n/b  2", "3"],
    ["Value is an array with 1 items:\n\nx", "<<UNSUPPORTED>>"],
  ];
  await fc.assert(property, { seed: 6, numRuns: 15, examples });
});

test("metadata, also a specification's, gives a new property its type", async () => {
  const { kdb, stored, put } = await mounted();
  await kdb.update("spec:/x", (keys) => keys.append(new Key("spec:/x/ids/#", "", { type: "long" })));
  await put({
    on: ["1", { type: "boolean" }],
    big: ["18446744073709551615", { type: "unsigned_long_long" }],
    text: "5",
    "ids/#0": "7",
  });
  expect(["/on", "/big", "/text", "/ids"].map(stored)).toEqual([
    "boolean true",
    "uint64 18446744073709551615",
    "5",
    "array [ int32 7 ]",
  ]);
  await put({ text: ["5", { type: "long" }], "ids/#1": "8" });
  expect(["/text", "/ids"].map(stored)).toEqual(["int32 5", "array [ int32 7 int32 8 ]"]);
});

test("an array of words grows and shrinks", async () => {
  const { seed, stored, put } = await mounted();
  seed("/names", ["string", "a"], ["string", "b"]);
  await put({ "names/#2": "c" });
  expect(stored("/names")).toBe("array [ a b c ]");
  await put({ "names/#1": undefined, "names/#2": undefined });
  expect(stored("/names")).toBe("array [ a ]");
});

test.each([
  [{ size: "big" }, "Unable to convert"],
  [{ size: "010" }, "did not take its value"],
  [{ scale: "big" }, "Unable to convert"],
  [{ "": "x" }, "is the channel itself"],
  [{ "a b": "x" }, "is no name for xfconf"],
  [{ bytes: Uint8Array.of(1) }, "not plain text"],
  [{ word: ["x", { comment: "c" }] }, "cannot hold"],
  [{ word: ["hunter2", { type: "long" }] }, "not of that type"],
  [{ ids: ["x", { array: "#1" }] }, "cannot have a value"],
  [{ "ids/#3": "x" }, "leaves a gap"],
  [{ "ids/#2": "3" }, "may be a string or not"],
  [{ "ids/#0": undefined, "ids/#1": undefined }, "empty array"],
  [{ "rgb/#0": "1" }, "was rounded"],
  [{ "list/#0": "a\nb" }, "has a line end"],
  [{ size: "2", scale: "0.5", ids: undefined, rgb: undefined, fresh: "x", fail: "" }, "as planned"],
])("%j is refused, and changes nothing", async (values, message) => {
  const { seed, stored, get, put } = await mounted();
  seed("/size", ["int", "1"]);
  seed("/scale", ["double", "0.0000001"]);
  seed("/ids", ["int", "1"], ["int", "2"]);
  seed("/rgb", ["double", "0.1"], ["double", "0.0000001"]);
  const state = async () => [await get(), ...["/size", "/scale", "/ids", "/rgb"].map(stored)];
  const before = await state();
  await expect(put({ added: "x", ...values })).rejects.toThrow(message);
  expect(await state()).toEqual(before);
});

test("a mountpoint as libelektra lays it out is read, and refuses a set", async () => {
  const { kdb, seed, get, put } = await mounted();
  const positions = String.raw`system:/elektra/mountpoints/user:\/x/definition/positions/set`;
  await kdb.update(positions, (keys) => {
    for (const phase of ["prestorage", "precommit", "postcommit", "prerollback"]) keys.cut(`${positions}/${phase}`);
  });
  seed("/a", ["int", "1"]);
  expect(await get()).toEqual({ a: "1" });
  await expect(put({ a: "2" })).rejects.toThrow("can only be read");
});

test("a secret never becomes an argument", async () => {
  const { kdb, put } = await mounted();
  await kdb.update("spec:/x", (keys) => keys.append(new Key("spec:/x/password", "", { secret: "1" })));
  await expect(put({ password: "hunter2" })).rejects.toThrow("is secret");
});

test("an array that cannot be listed is left out, and left alone", async () => {
  const { seed, stored, get, put, warnings } = await mounted();
  seed("/lines", ["string", "a\nb"], ["string", "c"]);
  await put({ other: "1" });
  await expect(put({ lines: "x" })).rejects.toThrow("cannot list");
  expect([await get(), stored("/lines")]).toEqual([{ other: "1" }, "array [ a b c ]"]);
  expect(warnings[0].key).toBe("user:/x/lines");
});

test("a locked property refuses a set, and a default stays after a removal", async () => {
  const { get, put, warnings } = await mounted("kiosk");
  await expect(put({ free: "2", locked: "2" })).rejects.toThrow("it is locked");
  await put({ free: undefined });
  expect(await get()).toEqual({ free: "1", locked: "1" });
  expect(warnings).toMatchObject([{ key: "user:/x/free" }]);
});

test("another program's change is a conflict; one's own and those of other tasks are not lost", async () => {
  const { kdb, seed, change, get } = await mounted();
  const keys = await kdb.get("user:/x");
  for (const value of ["0.5", "0.25"]) await kdb.set(change({ scale: [value, { type: "double" }] })(keys), "user:/x");
  seed("/n", ["int", "0"]);
  await expect(kdb.set(change({ n: "lost" })(keys), "user:/x")).rejects.toThrow(ConflictError);
  const increment = (read) => change({ n: `${Number(read.lookup("user:/x/n").text) + 1}` })(read);
  await Promise.all([1, 2, 3, 4].map(() => kdb.update("user:/x", increment)));
  expect(await get()).toEqual({ n: "4", scale: "0.250000" });
});

test("a bus that does not answer is an error, not an empty channel", async () => {
  const { get } = await mounted();
  vi.stubEnv("DBUS_SESSION_BUS_ADDRESS", `unix:path=${folder}/absent`);
  onTestFinished(() => vi.stubEnv("DBUS_SESSION_BUS_ADDRESS", address));
  await expect(get()).rejects.toMatchObject({ code: "C01100", message: expect.stringContaining("D-Bus") });
});
