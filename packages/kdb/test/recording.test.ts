import fs from "node:fs";
import { join } from "node:path";
import { Key, KeyName } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import { databaseOf, loadRecording } from "@elektra/kdb/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { changesDisk, withFaults } from "../../../plugins/resolver/test/faults.js";
import { entries, open, put } from "./scratch.js";

const recorder = await loadRecording();
const ROOT = KeyName.parse("user:/a");

/** Records everything, with a file of that content mounted at user:/a. */
async function recording(path, content, { plugins = [], ...options } = {}) {
  const scratch = await open(options.given && { plugins: options.given });
  const database = databaseOf(scratch.kdb);
  const file = await scratch.mount("user:/a", { path: `./${path}`, plugins });
  if (content !== undefined) fs.writeFileSync(file, content);
  await recorder.startRecording(database, KeyName.parse(options.parent ?? "/"));
  const log = join(scratch.paths.user, `elektra-record-${process.geteuid()}.ecf`);
  return {
    ...scratch,
    database,
    file,
    log,
    text: () => fs.readFileSync(file, "utf8"),
    edit: (from, to) => fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(from, to)),
    /** As `kdb set` does, or as `kdb rm` does for undefined. */
    set: (path, value) =>
      scratch.kdb.update(ROOT, (keys) => {
        const [name, key] = [ROOT.join(path), keys.lookup(ROOT.join(path))];
        if (value === undefined) keys.remove(name);
        else if (key) key.value = value;
        else keys.append(new Key(name, value));
      }),
    undo: (parent = "/", force = false) => recorder.undo(database, KeyName.parse(parent), { force }),
    changes: async () =>
      (await recorder.recordedChanges(database)).map(({ name, before, after }) => [
        `${name}`,
        before?.value,
        after?.value,
      ]),
    /** The log, with the bytes that it keeps of files decoded. */
    logged: () => fs.readFileSync(log, "utf8").replace(/"old":"(.*?)"/g, (_, old) => atob(old)),
  };
}

describe("an undo gives back the bytes", () => {
  test.each([
    [
      "a.yaml",
      [],
      "# c\r\nx: 0x50  # hex\r\ny: 'q'\r\nl: [1, 2]",
      { x: "81", y: "a\nb", z: "true", "l/#0": undefined },
    ],
    ["a.yaml", [], "a: &b {x: 1}\nc: *b\n", { "a/x": "2" }],
    ["a.json", [], '\ufeff{ "x": 1.50, // c\n "s": "\\u0041", "o": {"k": 1} }', { x: "2", s: "b", "o/k": undefined }],
    ["a.toml", [], "# c\nx = 0x50\ns = 'a' # d\n[t]\nk = 1_000\n", { x: "81", s: undefined, "t/k": "1", "n/m": "1" }],
    ["a.ini", [], '[s]\nx = "a" ; c\n', { "s/x": "b", "t/y": "1" }],
    ["a.xml", [], "<r><x a='1'>&#65;</x><e/></r>", { x: "b", e: "c", n: "1" }],
    ["a.env", [], "export X='a' # c", { X: "b'c", Y: "1" }],
    ["a.csv", [], 'a,"b"\nc,d\n', { "#0/#1": "x" }],
    ["a.properties", [], "x : \\u0041\n", { x: "b", y: "c" }],
    ["hosts", ["hosts"], "10.0.0.1  a b # c\n10.0.0.2 d\n", { "ipv4/d": undefined, "ipv4/e": "10.0.0.3" }],
    ["text", ["line"], "a\nb\nc", { "#0": undefined, "#1": "x" }],
    ["empty.json", [], "", { x: "1" }],
  ])("of %s", async (path, plugins, content, edits) => {
    const { set, text, undo, changes, warnings } = await recording(path, content, { plugins });
    for (const [name, value] of Object.entries(edits)) await set(name, value);
    expect(text()).not.toBe(content);
    await undo();
    expect([text(), await changes(), warnings]).toEqual([content, [], []]);
  });

  test("after any sets, and after a part was undone by keys", async () => {
    const content = '{\n  "a": 0.50, "b": "\\u0041", // c\n  "l": [1,2 ,3]\n}';
    const { set, text, undo, changes } = await recording("a.json", content);
    const path = fc.constantFrom("a", "b", "c", "d/e", "l/#0", "l/#1");
    const step = fc.tuple(path, fc.constantFrom("1", "22", undefined, "undo"));
    const property = fc.asyncProperty(fc.array(step, { maxLength: 5 }), async (steps) => {
      for (const [name, value] of steps) {
        if (value !== "undo") await set(name, value);
        else if (!name.startsWith("l")) await undo(`user:/a/${name}`);
      }
      await undo();
      expect([text(), await changes()]).toEqual([content, []]);
    });
    await fc.assert(property, { seed: 5, numRuns: 10 });
  });

  test("also if the keys are as they were", async () => {
    const { set, text, undo, changes } = await recording("a.json", '{"x": "\\u0041"}');
    await set("x", "b");
    await set("x", "A");
    expect([text(), await changes()]).toEqual(['{"x": "A"}', []]);
    await undo();
    expect(text()).toBe('{"x": "\\u0041"}');
  });

  test("a file that did not exist goes again, and one that went comes back", async () => {
    const { set, undo, file, kdb, database, paths } = await recording("a.json");
    await kdb.update("system:/", put({ "system:/k": "1" }));
    await recorder.resetRecording(database);
    const removed = join(paths.system, "default.ecf");
    const content = fs.readFileSync(removed);
    await kdb.update("system:/k", (keys) => keys.remove("system:/k"));
    await set("x", "1");
    expect([file, removed].map((path) => fs.existsSync(path))).toEqual([true, false]);
    await undo();
    expect([fs.existsSync(file), fs.readFileSync(removed)]).toEqual([false, content]);
  });
});

describe("after someone else's edit", () => {
  test("their comment and their key stay", async () => {
    const { set, text, edit, undo } = await recording("a.toml", "x = 0x50\ny = 1\n");
    await set("x", "81");
    await set("n", "1");
    edit(/^(x = \w+)/, "top = 1\n$1 # mine");
    await undo();
    expect(text()).toBe("top = 1\nx = 0x50 # mine\ny = 1\n");
  });

  test("bytes that only look like ours stay", async () => {
    const { set, text, edit, undo } = await recording("a.yaml", "x: 1\ny: 2\n");
    await set("x", "2");
    edit(/.*/s, "y: 2\nx: 2\n");
    await undo();
    expect(text()).toBe("y: 2\nx: 1\n");
  });

  test("a key of theirs stops all of the undo, until it is forced or forgotten", async () => {
    const { set, text, edit, undo, database } = await recording("a.yaml", "x: 1\ny: 1\nz: 1\n");
    for (const name of "xyz") await set(name, "2");
    edit(/(x|y): 2/g, "$1: 3");
    await expect(undo()).rejects.toThrow(/user:\/a\/x was changed since.*\n.*user:\/a\/y was changed/);
    expect(text()).toBe("x: 3\ny: 3\nz: 2\n");
    await recorder.forgetChanges(database, (name) => name.baseName === "x");
    await undo("/", true);
    expect(text()).toBe("x: 3\ny: 1\nz: 1\n");
  });

  test("between two recorded sets, the undo goes back to their value", async () => {
    const { set, text, edit, undo } = await recording("a.yaml", "x: 1\n");
    await set("x", "2");
    edit("2", "3");
    await set("x", "4");
    await undo();
    expect(text()).toBe("x: 3\n");
  });

  test("a change that they took back only leaves the log", async () => {
    const { set, undo, file, changes } = await recording("a.json");
    await set("x", "1");
    fs.rmSync(file);
    await undo();
    expect([fs.existsSync(file), await changes()]).toEqual([false, []]);
  });

  test("a removed element comes back in its place", async () => {
    const { set, text, edit, undo } = await recording("a.json", '["a", "b", "c"]');
    await set("#0", undefined);
    edit(/$/, " // mine");
    await undo();
    expect(text()).toBe('["a", "b", "c"] // mine');
  });
});

describe("the log", () => {
  test("has the net change of the keys below the recorded name, and is private", async () => {
    const { set, changes, log } = await recording("a.yaml", "r: {x: 1, y: 1}\nz: 1\n", { parent: "/a/r" });
    for (const [name, value] of [["r/x", "2"], ["r/x", "3"], ["r/y"], ["r/n", "1"], ["r/n"], ["z", "2"]])
      await set(name, value);
    expect(await changes()).toEqual([
      ["user:/a/r/x", "1", "3"],
      ["user:/a/r/y", "1", undefined],
    ]);
    expect(fs.statSync(log).mode & 0o777).toBe(0o600);
  });

  test("loses no entry to racing writers, and makes no conflict between files", async () => {
    const {
      mount,
      open: openAgain,
      set,
      changes,
      undo,
      text,
      kdb,
    } = await recording("a.yaml", "n: 0\n", { parent: "user:/" });
    const names = ["user:/b", "user:/c", "user:/d"];
    for (const name of names) await mount(name, { path: `${name.at(-1)}.ecf` });
    await set("m", "1");
    const count = async () => {
      const handle = await openAgain();
      for (let round = 0; round < 4; round++)
        await handle.update(
          ROOT,
          (keys) => void (keys.lookup("user:/a/n").value = `${Number(keys.lookup("user:/a/n").text) + 1}`),
        );
    };
    const setOnce = async (name) => {
      const handle = await openAgain();
      await handle.set(put({ [name]: "1" })(await handle.get(name)), name);
    };
    await Promise.all([count(), count(), count(), ...names.map(setOnce)]);
    expect(await changes()).toEqual([
      ["user:/a/m", undefined, "1"],
      ["user:/a/n", "0", "12"],
      ...names.map((name) => [name, undefined, "1"]),
    ]);
    await undo();
    expect([text(), entries(await kdb.get("user:/"))]).toEqual(["n: 0\n", { "user:/a/n": "0" }]);
  });

  test.each(["postsetstorage", "precommit"])("has no entry for a set that fails in %s", async (placement) => {
    const fail = (keys) => {
      if (keys.lookup("user:/a/x")?.text === "2") throw new Error("refused");
    };
    const hook = placement === "precommit" ? { commit: fail } : { set: fail };
    const failing = definePlugin({ name: "failing", description: "Fails", placements: [placement], ...hook });
    const { set, changes } = await recording("a.yaml", "x: 1\n", { plugins: ["failing"], given: [failing] });
    await expect(set("x", "2")).rejects.toThrow("refused");
    await set("y", "1");
    expect(await changes()).toEqual([["user:/a/y", undefined, "1"]]);
  });

  test("has an entry just if the file has the change, wherever the disk fails for good", async () => {
    const { set, text, changes, kdb, paths, undo } = await recording("a.yaml", "x: 1\n");
    const root = join(paths.dir, "..");
    const { calls } = await withFaults(
      root,
      () => undefined,
      () => set("x", "2"),
    );
    const outcomes = new Set();
    for (const [at, call] of calls.entries()) {
      if (!/^(?:rename|link)/.test(call)) continue;
      await undo();
      await withFaults(
        root,
        (number, each) => number > at && changesDisk(each) && "EIO",
        () => set("x", "2"),
      );
      const value = (await kdb.get(ROOT)).at(0).value;
      expect([text(), (await changes()).length]).toEqual(value === "1" ? ["x: 1\n", 0] : ["x: 2\n", 1]);
      outcomes.add(value);
    }
    expect(outcomes).toContain("1");
  });

  test("that is broken stops the set, but not the end of the recording", async () => {
    const { set, text, log, database } = await recording("a.yaml", "x: 1\n");
    fs.writeFileSync(log, "kdbOpen 2\n$key");
    await expect(set("x", "2")).rejects.toThrow("log of recorded changes");
    expect(text()).toBe("x: 1\n");
    await recorder.stopRecording(database);
    await set("x", "2");
  });
});

describe("secrets", () => {
  const hide = (kdb) => kdb.update("spec:/a", (keys) => keys.append(new Key("spec:/a/pw", "", { secret: "1" })));
  const withSecret = async () => {
    const session = await recording("a.toml", 'x = 0x50\npw = "hunter\\u0032"\ny = 1\n', { parent: "user:/" });
    await hide(session.kdb);
    return session;
  };

  test("a changed one is not logged, and cannot be undone", async () => {
    const { set, logged, undo, changes } = await withSecret();
    await set("pw", "swordfish");
    expect(logged()).not.toMatch(/hunter|swordfish/);
    expect(await changes()).toEqual([["user:/a/pw", null, null]]);
    await expect(undo("/", true)).rejects.toThrow("user:/a/pw is secret");
  });

  test("one between two changes is not logged", async () => {
    const { kdb, logged, undo, text } = await withSecret();
    await kdb.update(ROOT, put({ "user:/a/x": "1", "user:/a/y": "2" }));
    expect(logged()).not.toContain("hunter");
    await undo();
    expect(text()).toBe('x = 0x50\npw = "hunter\\u0032"\ny = 1\n');
  });

  test("one that its file stores under another name is not logged", async () => {
    const { kdb, set, logged } = await recording("text", "a\n", { parent: "user:/", plugins: ["line"] });
    await hide(kdb);
    await set("pw", "swordfish");
    expect(logged()).toContain("user:\\/a\\/#1");
    expect(logged()).not.toContain("swordfish");
  });

  test("a key that becomes one leaves the log at the next set", async () => {
    const { kdb, set, logged } = await recording("a.yaml", "pw: hunter2\n", { parent: "user:/" });
    await set("pw", "swordfish");
    expect(logged()).toMatch(/hunter2.*swordfish/s);
    await hide(kdb);
    await set("x", "1");
    expect(logged()).not.toMatch(/hunter|swordfish/);
  });
});

test("a backend that has no file is recorded and undone by keys", async () => {
  let stored = [new Key("user:/m/x", "1")];
  const memory = definePlugin({
    name: "memory",
    description: "Keeps keys in memory",
    placements: ["backend"],
    get: (keys, { phase }) => void (phase === "storage" && keys.append(stored)),
    set: (keys, { phase }) => void (phase === "storage" && (stored = [...keys])),
  });
  const { kdb, mount, undo } = await recording("a.yaml", "", { parent: "user:/", given: [memory] });
  await mount("user:/m", { backend: "memory" });
  await kdb.update("user:/m", put({ "user:/m/x": "2", "user:/m/y": "2" }));
  await undo();
  expect(entries(stored)).toEqual({ "user:/m/x": "1" });
});

test("a folder of files is undone by keys", async () => {
  const { kdb, mount, undo, paths, changes } = await recording("a.yaml", "", { parent: "user:/" });
  const file = join(paths.dir, "f.json");
  fs.writeFileSync(file, '{"x": 1}');
  await mount("user:/m", { path: "./*.json", resolver: "multifile" });
  await kdb.update("user:/m", put({ "user:/m/f.json/x": "2" }));
  await undo();
  expect([fs.readFileSync(file, "utf8"), await changes()]).toEqual(['{"x": 1}', []]);
});

test("an undo brings a mountpoint back, and then undoes the changes of its file", async () => {
  const { set, text, undo, kdb, changes } = await recording("a.yaml", "x: 1\n");
  await set("x", "2");
  await kdb.update("system:/elektra/mountpoints", (keys) => keys.cut("system:/elektra/mountpoints"));
  await undo();
  expect([text(), await changes()]).toEqual(["x: 1\n", []]);
});
