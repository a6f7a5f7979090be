import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { database, keyring } from "./keyring.js";

export const APP = "user:/app";
export const MARK = { "crypto/encrypt": "1" };
/** What libelektra was given for the fixtures. */
export const FIXTURE = {
  bytes: Uint8Array.of(0, 1, 255),
  empty: "",
  null: null,
  open: "door",
  text: "correct horse bättery",
};

/** A mounted file. Each get opens the database anew, so that nothing comes from a memo. */
export async function mounted(plugin, config, { format = "dump", content, filters = [] } = {}) {
  const scratch = await database([plugin]);
  const path = await scratch.mount(APP, { path: "./file", plugins: [format, plugin.name, ...filters], config });
  if (content !== undefined) writeFileSync(path, content);
  const get = async () => (await scratch.open()).get(APP);
  const update = async (change) => (await scratch.open()).update(APP, change);
  return {
    ...scratch,
    path,
    get,
    update,
    text: () => readFileSync(path, "latin1"),
    values: async () => valuesOf(await get(), APP),
    put: (name, value, meta) => update((keys) => keys.append(new Key(`${APP}/${name}`, value, meta))),
    specify: (name, meta) =>
      scratch.kdb.update("spec:/app", (keys) =>
        meta ? keys.append(new Key(`spec:/app/${name}`, "", meta)) : keys.remove(`spec:/app/${name}`),
      ),
    async expectRefusal(message) {
      const before = readFileSync(path);
      await expect(get()).rejects.toThrow(message);
      await expect(update((keys) => keys.append(new Key(`${APP}/other`, "x")))).rejects.toThrow(message);
      expect(readFileSync(path)).toEqual(before);
    },
  };
}

/** What crypto and gpgme must both do. */
export function testEncryptedValues(plugin, config) {
  const mount = (options) => mounted(plugin, config, options);
  const stranger = keyring();

  test("any value reads back, and is not in the file", async () => {
    const value = fc.oneof(fc.string({ unit: "binary" }), fc.uint8Array({ maxLength: 40 }), fc.constant(null));
    const samples = [...fc.sample(value, { seed: 1, numRuns: 8 }), "", "a\0", new Uint8Array(), null, "hunter2"];
    const file = await mount();
    await file.update((keys) => keys.append(samples.map((each, at) => new Key(`${APP}/k${at}`, each, MARK))));
    expect(await file.values()).toEqual(Object.fromEntries(samples.map((each, at) => [`k${at}`, each])));
    expect(file.text()).not.toContain("hunter2");
  });

  test.each([
    ["json", '{\n  // ours\n  "user": "ada",\n  "pin": "old"\n}\n'],
    ["yaml", "# ours\nuser: ada\npin: old\n"],
    ["toml", "# ours\nuser = 'ada'\npin = 'old'\n"],
    ["ini", "# ours\nuser = ada\npin = old\n"],
    ["mini", "# ours\nuser = ada\npin = old\n"],
    ["dotenv", "# ours\nuser=ada\npin=old\n"],
  ])("in %s, a specification has a value encrypted, and it stays so without", async (format, content) => {
    const file = await mount({ format, content });
    await file.specify("pin", MARK);
    expect((await file.values()).pin).toBe("old");
    expect(file.warnings).toMatchObject([{ key: `${APP}/pin`, message: expect.stringContaining("as plain text") }]);
    await file.update((keys) => (keys.lookup(`${APP}/pin`).value = "hunter2"));
    expect(file.text().slice(0, content.indexOf("pin"))).toBe(content.slice(0, content.indexOf("pin")));
    expect(file.text()).not.toContain("hunter2");

    await file.specify("pin", undefined);
    expect([...(await file.get())].map(isSecret)).toEqual([true, false]);
    await file.put("pin", "hunter3");
    expect(file.text()).not.toContain("hunter3");
    const sealed = file.text();
    await file.update((keys) => (keys.lookup(`${APP}/user`).value = "bob"));
    expect(file.text()).toBe(sealed.replace("ada", "bob"));
    expect(await file.values()).toEqual({ pin: "hunter3", user: "bob" });

    await file.specify("pin", { "crypto/encrypt": "0" });
    await file.put("pin", "public");
    expect(file.text()).toContain("public");
  });

  test.each([
    ["json", '{"pin": 987654321, "list": ["hunter2"], "b": "x"}'],
    ["yaml", "pin: 987654321\nlist:\n  - hunter2\nb: x\n"],
    ["toml", 'pin = 987654321\nlist = ["hunter2"]\nb = "x"\n'],
  ])("in %s, any set encrypts what is marked, and types and arrays stay", async (format, content) => {
    const file = await mount({ format, content });
    const [values, type] = [await file.values(), (await file.get()).lookup(`${APP}/pin`).getMeta("type")];
    for (const name of ["pin", "list", "list/#"]) await file.specify(name, { "gpg/encrypt": "1" });
    await file.update((keys) => (keys.lookup(`${APP}/b`).value = "y"));
    expect(file.text()).not.toMatch(/987654321|hunter2/);
    expect(await file.values()).toEqual({ ...values, b: "y" });
    expect((await file.get()).lookup(`${APP}/pin`).getMeta("type")).toBe(type);

    const sealed = file.text();
    await file.specify("pin", { type: "unsigned_long" });
    await file.update((keys) => (keys.lookup(`${APP}/b`).value = "<z>"));
    expect(file.text().replace(/b"?[:= ]+["']?<z>["']?/, "")).toBe(sealed.replace(/\bb"?[:= ]+["']?y["']?/, ""));
    const change = (keys) => (keys.lookup(`${APP}/pin`).value = "hunter2");
    const refusal = await file.update(change).catch((error) => error.message);
    expect(refusal).toContain("unsigned_long");
    expect(refusal).not.toContain("hunter2");
  });

  test("an unchanged value keeps its ciphertext, also when one key set is stored twice", async () => {
    const file = await mount();
    const keys = (await file.kdb.get(APP)).append([
      new Key(`${APP}/a`, Uint8Array.of(1), MARK),
      new Key(`${APP}/b`, "<1>"),
    ]);
    await file.kdb.set(keys, APP);
    const first = file.text();
    keys.lookup(`${APP}/b`).value = "<2>";
    await file.kdb.set(keys, APP);
    expect(file.text()).toBe(first.replace("<1>", "<2>"));
    keys.lookup(`${APP}/a`).value[0] = 2;
    await file.kdb.set(keys, APP);
    expect(await file.values()).toEqual({ a: Uint8Array.of(2), b: "<2>" });
  });

  test("a secret that is moved stays one, and a ciphertext that is moved is refused", async () => {
    const file = await mount({ format: "json" });
    await file.specify("first", MARK);
    await file.put("first", "hunter2");
    await file.update((keys) => keys.append(keys.remove(`${APP}/first`).withName(`${APP}/second`)));
    expect(file.text()).not.toContain("hunter2");
    expect(await file.values()).toEqual({ second: "hunter2" });
    writeFileSync(file.path, file.text().replace('"second"', '"third"'));
    await file.expectRefusal(`${APP}/third holds a value that was encrypted for the key "second"`);
  });

  test("a long name is told from one that starts alike", async () => {
    const [file, name] = [await mount(), "n".repeat(300)];
    await file.put(`${name}a`, "x", MARK);
    expect(await file.values()).toEqual({ [`${name}a`]: "x" });
    writeFileSync(file.path, file.text().replace(`${name}a`, `${name}b`), "latin1");
    await file.expectRefusal("encrypted for another key");
  });

  test("an altered value is refused", async () => {
    const file = await mount({ format: "ini" });
    await file.specify("a", MARK);
    await file.put("a", "hunter2");
    const text = file.text();
    const at = text.length - 12;
    for (const other of [text[at] === "A" ? "B" : "A", "!"]) {
      writeFileSync(file.path, text.slice(0, at) + other + text.slice(at + 1));
      await file.expectRefusal(/user:\/app\/a (was altered|is damaged).*\n {2}at .*file:1/);
    }
  });

  test("without the secret key, the error names it", async () => {
    const file = await mount();
    await file.put("a", "hunter2", MARK);
    stranger.use();
    await file.expectRefusal(/cannot be decrypted without the secret key [\dA-F]{16}/);
  });

  test("a recipient that gpg does not have is refused when mounting", async () => {
    stranger.use();
    await expect(mount()).rejects.toThrow(`cannot be encrypted for the key ${config["encrypt/key"]}`);
  });

  test("each of several recipients can read", async () => {
    const other = stranger.generate("Other");
    stranger.gpg(["--import"], readFileSync(`${import.meta.dirname}/fixtures/test-key.asc`));
    stranger.gpg(["--import-ownertrust"], `${config["encrypt/key"]}:6:\n`);
    stranger.use();
    const file = await mounted(plugin, { ...config, "encrypt/key/#0": other });
    await file.put("a", "hunter2", MARK);
    stranger.gpg(["--yes", "--delete-secret-and-public-key", config["encrypt/key"]]);
    expect(await file.values()).toEqual({ a: "hunter2" });
  });

  test("text that looks like a ciphertext reads back as it was given", async () => {
    const file = await mount({ format: "json" });
    await file.put("a", `${plugin.name}:v1:AAAA`);
    expect(await file.values()).toEqual({ a: `${plugin.name}:v1:AAAA` });
  });

  test("beside rename and base64, a value is bound to the file's name for it", async () => {
    const options = { format: "json", filters: ["base64", "rename"] };
    const file = await mounted(plugin, { ...config, toupper: "0" }, options);
    await file.specify("pin", MARK);
    await file.put("pin", "@hunter2");
    expect(file.text()).not.toContain("hunter2");
    expect(await file.values()).toEqual({ PIN: "@hunter2" });
  });

  test("a marked key that holds plain text is refused", async () => {
    const file = await mount({ format: "ni", content: "a = planted\n[a]\n meta:/crypto/encrypt = 1\n" });
    await file.expectRefusal(`${APP}/a has crypto/encrypt, but holds nothing that ${plugin.name} wrote`);
  });

  test("no argument and no variable of gpg holds plain text", async () => {
    const scratch = await database([]);
    const spy = `${scratch.paths.dir}/spy`;
    writeFileSync(spy, '#!/bin/sh\n{ echo "$@"; env; } >> "$0.log"\nexec gpg "$@"\n', { mode: 0o755 });
    const file = await mounted(plugin, { ...config, "gpg/bin": spy });
    await file.put("a", "hunter2", MARK);
    await file.get();
    expect(readFileSync(`${spy}.log`, "utf8")).toContain("--decrypt");
    expect(readFileSync(`${spy}.log`, "utf8")).not.toMatch(/hunter2|aHVudGVy|h1bnRlc|odW50ZX/);
  });
}
