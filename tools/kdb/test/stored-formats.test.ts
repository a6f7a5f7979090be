import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shell } from "./shell.js";

// What version 1 of each format has stored. These samples never change, and every later version must read them.

async function withSample() {
  const sh = await shell();
  const copy = (folder, target) => {
    fs.cpSync(join(import.meta.dirname, "fixtures/version-1", folder), target, { recursive: true });
    for (const file of fs.readdirSync(target)) fs.chmodSync(join(target, file), 0o600);
  };
  copy("user", sh.paths.user);
  copy("backup", join(sh.paths.dir, "backup"));
  return { ...sh, mounted: () => fs.readFileSync(join(sh.paths.user, "app.conf"), "utf8") };
}

test("an upgrade merges against a base of version 1", async () => {
  const { ok, write, mounted } = await withSample();
  write("new.conf", "a=1\nb=2\n");
  await ok("kdb install-config-file user:/app new.conf");
  expect(mounted()).toBe("a=mine\nb=2\n");
});

test("a backup of version 1 is restored", async () => {
  const { ok, run, mounted } = await withSample();
  expect((await run("kdb restore --user -f ./backup")).status).toBe(0);
  expect([await ok("kdb get user:/colour"), mounted()]).toEqual(["red", "a=1\nb=1\n"]);
});

test("a recording of version 1 is undone", async () => {
  const { ok, paths, mounted } = await withSample();
  const file = `user:\\/app/${join(paths.user, "app.conf").replaceAll("/", "\\/")}`;
  const edit =
    '{"size":11,"splices":[{"at":2,"length":4,"old":"MQ=="}],"digest":"P9MFQv4/YbFL1KSy3Atvsw+m9j685S3Rd4qqjE3ALP8=","blank":false}';
  const keys = {
    "": "1",
    [file]: edit,
    [`${file}/after/user:\\/app\\/a`]: "mine",
    [`${file}/before/user:\\/app\\/a`]: "1",
  };
  const entries = Object.entries(keys).map(
    ([name, value]) => `$key string ${Buffer.byteLength(name)} ${value.length}\n${name}\n${value}\n`,
  );
  const log = join(paths.user, `elektra-record-${process.geteuid()}.ecf`);
  fs.writeFileSync(log, `kdbOpen 2\n${entries.join("")}$end\n`, { mode: 0o600 });
  await ok("kdb record-undo");
  expect(mounted()).toBe("a=1\nb=1\n");
});
