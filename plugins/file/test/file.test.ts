import { chmodSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import plugin from "@elektra/plugin-file";
import { formatSuite, memoryFile, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";

const binary = { config: { binary: "" } };

describe("as text", () => {
  const sample = "café\n\tline";
  const suite = formatSuite(plugin, {
    sample,
    keys: { "": sample },
    change: { key: "", value: "thé\n\tline", result: "thé\n\tline" },
  });
  for (const { name, run } of suite) test(name, run);

  test("any new text reads back, and lines around the change keep their ends", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."a \n\té🔑"), maxLength: 6 });
    const property = fc.asyncProperty(text, text, async (before, after) => {
      const file = await memoryFile(plugin, `first\r\n[${before}]\nlast\r\n`);
      await file.update((keys) => (keys.at(0).value = `first\n[${after}]\nlast\n`));
      expect(file.text).toMatch(/^first\r\n\[.*\]\nlast\r\n$/s);
      expect((await file.get()).at(0).value).toBe(`first\n[${after}]\nlast\n`);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("a key below the file's is refused", async () => {
    const file = await memoryFile(plugin, "x");
    const update = file.update((keys) => keys.append(new Key("user:/file/a")));
    await expect(update).rejects.toMatchObject({ code: "C03200", key: "user:/file/a" });
  });

  test("removing the key empties the file", async () => {
    const file = await memoryFile(plugin, "x\n");
    await file.update((keys) => keys.remove(file.parent));
    expect(file.text).toBe("");
  });
});

describe("with binary", () => {
  test("bytes are read and written as they are", async () => {
    const file = await memoryFile(plugin, Uint8Array.of(255, 254, 13, 10, 0), binary);
    expect((await file.get()).at(0).value).toEqual(Uint8Array.of(255, 254, 13, 10, 0));
    await file.update((keys) => (keys.at(0).value[0] = 7));
    expect([...file.bytes]).toEqual([7, 254, 13, 10, 0]);
  });

  test("text is stored as UTF-8, with the line ends that it has", async () => {
    const file = await memoryFile(plugin, undefined, binary);
    await file.update((keys) => keys.append(new Key(file.parent, "é\r\n")));
    expect([...file.bytes]).toEqual([0xc3, 0xa9, 13, 10]);
    const update = file.update((keys) => (keys.at(0).value = "\ud800"));
    await expect(update).rejects.toMatchObject({ code: "C03200", key: "user:/file" });
  });
});

describe("with info", () => {
  async function mounted() {
    const scratch = await scratchDatabase({ plugins: [plugin] });
    onTestFinished(() => scratch.close());
    const path = await scratch.mount("user:/motd", { path: "./motd", plugins: ["file"], config: { info: "" } });
    writeFileSync(path, "hello\n");
    chmodSync(path, 0o640);
    utimesSync(path, new Date(), new Date(2001, 1, 3, 4, 5, 6));
    return { kdb: scratch.kdb, path };
  }

  test("the key describes its file", async () => {
    const { kdb, path } = await mounted();
    const key = (await kdb.get("user:/motd")).lookup("user:/motd");
    const { uid, gid, ino } = statSync(path, { bigint: true });
    expect(Object.fromEntries(key.metaEntries())).toEqual({
      "info/size": "6",
      "info/mode": "100640",
      "info/mtime": "Sat Feb  3 04:05:06 2001",
      "info/atime": expect.stringMatching(/^\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}$/),
      "info/ctime": expect.stringMatching(/ \d{4}$/),
      "info/uid": String(uid),
      "info/gid": String(gid),
      "info/inode": String(ino),
    });
    expect(key.origin.file).toBe(path);
  });

  test("the value can be changed, but the description cannot", async () => {
    const { kdb, path } = await mounted();
    await kdb.update("user:/motd", (keys) => (keys.lookup("user:/motd").value = "bye\n"));
    expect(readFileSync(path, "utf8")).toBe("bye\n");
    expect((await kdb.get("user:/motd")).lookup("user:/motd").getMeta("info/size")).toBe("4");
    const update = kdb.update("user:/motd", (keys) => keys.lookup("user:/motd").setMeta("info/mode", "100600"));
    await expect(update).rejects.toMatchObject({ code: "C03200", key: "user:/motd" });
  });
});
