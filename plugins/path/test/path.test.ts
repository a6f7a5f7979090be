import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import path from "@elektra/plugin-path";
import { checkSuite, memoryFile } from "@elektra/testing";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "elektra-path-"));
afterAll(() => rmSync(folder, { recursive: true }));
const [plain, program, missing] = ["plain", "program", "missing"].map((name) => join(folder, name));
writeFileSync(plain, "", { mode: 0o600 });
writeFileSync(program, "", { mode: 0o700 });

const PATH = { "check/path": "" };
const own = (mode) => ({ ...PATH, "check/path/mode": mode, "check/path/user": "" });
const roots = (mode) => ({ ...PATH, "check/path/mode": mode });

const suite = checkSuite(path, {
  valid: [{ value: "/", meta: { "check/path": "directory" } }],
  invalid: [{ value: "a/b", meta: PATH }],
});
for (const { name, run } of suite) test(name, run);

async function store(value, meta) {
  const file = await memoryFile(dump, undefined, { plugins: [path] });
  await file.update((keys) => keys.append(new Key("user:/file/a", value, meta)));
  return file;
}

test.each([
  ["a file", plain, PATH],
  ["a placeholder of fstab", "tmpfs", { "check/path": "device" }],
  ["a mode without check/path", "relative", { "check/path/mode": "r" }],
  ["our own permissions", program, own("rwx")],
  ["root's permissions", plain, roots("rw-")],
])("%s passes in silence", async (_, value, meta) => {
  expect((await store(value, meta)).warnings).toEqual([]);
});

test.each([
  ["an empty path", "", PATH, "C03100", "must be an absolute path"],
  ["a NUL", "/a\0b", PATH, "C03100", "must be an absolute path"],
  ["a malformed mode", plain, own("644"), "C03100", "malformed check/path/mode"],
  ["a file that we cannot run", plain, own("rx"), "C03200", "this user has the permissions rx"],
  ["a file that root cannot run", plain, roots("x"), "C03200", "the user root has the permissions x"],
  ["a mode on a missing file", missing, roots("r"), "C03200", "ENOENT"],
])("%s is refused", async (_, value, meta, code, reason) => {
  await expect(store(value, meta)).rejects.toMatchObject({ code, message: expect.stringContaining(reason) });
});

test.each([
  ["", missing, "cannot be found: ENOENT"],
  ["directory", plain, "not a directory"],
  ["device", folder, "not a block device"],
])("what is no %j path yet is stored, with a warning then and in a get", async (kind, value, reason) => {
  const warning = { code: "C01100", key: "user:/file/a", message: expect.stringContaining(reason) };
  const file = await store(value, { "check/path": kind });
  expect(file.warnings).toMatchObject([warning]);
  // The update's get warns, and its set does not.
  await file.edit({ b: "" });
  expect(file.warnings).toMatchObject([warning, warning]);
});

test("a secret path is not shown", async () => {
  const { warnings } = await store(missing, { ...PATH, secret: "1" });
  const refusal = await store(missing, { ...own("r"), secret: "1" }).catch((error) => error);
  for (const { message } of [warnings[0], refusal]) expect(message).toMatch(/^\S+ has a secret value, but [^/]*\(/);
});
