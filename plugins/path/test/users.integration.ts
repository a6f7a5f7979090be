import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import path from "@elektra/plugin-path";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

// These need root, to give files away, and the user nobody.
const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));

async function store(value, mode, user) {
  const file = await memoryFile(dump, undefined, { plugins: [path] });
  const meta = { "check/path": "", "check/path/mode": mode, "check/path/user": user };
  await file.update((keys) => keys.append(new Key("user:/file/a", value, meta)));
}

test("it grants another user what the kernel does, through directories and links", async () => {
  const folder = mkdtempSync(join(tmpdir(), "elektra-path-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  const [inner, file] = [join(folder, "inner"), join(folder, "file")];
  mkdirSync(inner);
  writeFileSync(file, "");
  symlinkSync(file, join(inner, "out"));
  symlinkSync("inner/out", join(folder, "through"));

  const rights = fc.tuple(fc.constantFrom(0, uid), fc.constantFrom(0, gid), fc.nat(0o777));
  const names = fc.constantFrom("file", "through", "inner/../file", "inner");
  const verdicts = new Set();
  const property = fc.asyncProperty(rights, rights, names, fc.constantFrom(..."rwx"), async (a, b, name, mode) => {
    for (const [entry, [owner, group, bits]] of [
      [inner, a],
      [file, b],
    ]) {
      chownSync(entry, owner, group);
      chmodSync(entry, bits);
    }
    const value = `${folder}/${name}`;
    const isGranted = spawnSync("test", [`-${mode}`, value], { uid, gid }).status === 0;
    verdicts.add(isGranted);
    expect(await store(value, mode, "nobody").catch(({ code }) => code)).toBe(isGranted ? undefined : "C03200");
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
  expect(verdicts.size).toBe(2);
});

test.each(["no-such-user", "--help", "a\0b"])("the user %j is unknown", async (user) => {
  await expect(store("/", "r", user)).rejects.toThrow("there is no such user");
});
