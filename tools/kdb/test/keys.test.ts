import { Key } from "@elektra/core";
import { expect, test } from "vitest";
import { shell } from "./shell.js";

test("set, get and sget print what libelektra prints", async () => {
  const { ok } = await shell();
  const script =
    "kdb set user:/a 1; kdb set -- /a -2; kdb get /a; kdb get -n user:/a; kdb sget /none d; kdb sget junk e";
  expect(await ok(script)).toBe(
    'Create a new key user:/a with string "1"\nSet string to "-2"\nUsing name user:/a\n-2\n-2de',
  );
});

test.each([
  ["get -x /a", 1, /Unknown option '-x'/],
  ["set user:/a -3", 1, /Put -- before/],
  ["get", 2, /takes 1 argument, but got 0\n\nUsage: kdb get/],
  ["cp /a /b", 2, /cascading name/],
  ["set proc:/a 1", 2, /never stored/],
  ["get +none", 2, /no bookmark none/],
  ["get --file a.conf /a", 2, /Add --format/],
  ["nothing", 4, /not known/],
  ["get --file none.json /a", 5, /no such file/],
  ["set system:/elektra/version/x 1", 5, /C01320.*\n.*read-only/],
  ["diff none.json other.json", 5, /no such file/],
  ["import user:/a shop.json", 7, /where a format belongs/],
  ["import user:/a json .", 7, /^Could not read \.: illegal operation on a directory\n$/],
  ["get a", 7, /not a valid key name/],
  ["mount a user:/a absent", 7, /@elektra\/plugin-absent/],
  ["mount a /elektra/a", 7, /reserved/],
  ["export user:/ sync", 7, /not a format/],
  ["get /a", 11, /^Did not find key '\/a'\n$/],
  ["rm -r user:/a", 11, /any key/],
  ["umount /a", 11, /does not exist/],
  ["plugin-check absent", 11, /not installed/],
  ["set /a 1", 12, /ambiguous/],
])("kdb %s exits with %i, and shows no stack trace", async (args, status, reason) => {
  const result = await (await shell()).run(`kdb ${args}`);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(reason) });
  expect(result.stderr).not.toMatch(/\.cjs:\d/);
});

test("get --json tells the value, its metadata and where it came from", async () => {
  const { ok, write, paths, kdb } = await shell();
  write("a.json", '{\n  "port": 80\n}');
  expect(JSON.parse(await ok("kdb mount ./a.json system:/a; kdb get --json /a/port"))).toEqual({
    name: "system:/a/port",
    value: "80",
    meta: { type: "double" },
    origin: { file: `${paths.dir}/a.json`, line: 2, column: 11 },
  });
  await kdb.update("user:/b", (keys) => keys.append(new Key("user:/b", Uint8Array.of(0, 255))));
  expect(await ok("kdb get /b")).toBe("\\x0\\xff");
  expect(JSON.parse(await ok("kdb get --json /b"))).toMatchObject({ value: "AP8=", encoding: "base64" });
});

test("ls, find and complete list names", async () => {
  const { ok, kdb } = await shell();
  await kdb.update("/", (keys) => keys.append(["user:/a", "user:/a/b/c1", "system:/a/d"].map((name) => new Key(name))));
  expect(JSON.parse(await ok("kdb ls --json /a"))).toEqual(["user:/a", "user:/a/b/c1", "system:/a/d"]);
  expect(await ok("kdb ls -0 -M1 /a/")).toBe("system:/a/d\0");
  expect(await ok("kdb find 'c[[:digit:]]$'")).toBe("user:/a/b/c1");
  expect(await ok("kdb complete -M1 /a/; kdb complete -M1 sy")).toBe("user:/a/b/\nsystem:/a/d\nsystem:/");
});

test("metadata is set, shown and removed", async () => {
  const { ok, run } = await shell();
  const script =
    "kdb meta-set user:/a x 1; kdb meta-set -q /a y 2; kdb meta-get /a y; kdb meta-rm /a y; kdb meta-ls /a; kdb meta-show /a";
  expect(await ok(script)).toBe("2\nx\nx: 1");
  expect((await run("kdb meta-get /a y")).status).toBe(12);
});

test("cp overwrites only when forced, and mv moves between namespaces", async () => {
  const { ok, run } = await shell();
  await ok("kdb set user:/a/x 1; kdb set user:/b/x 2");
  expect((await run("kdb cp -r user:/a user:/b")).status).toBe(11);
  expect(
    await ok("kdb cp -rf user:/a user:/b; kdb mv -r user:/b system:/c; kdb ls /b; kdb get /c/x; kdb get /a/x"),
  ).toBe("1\n1");
});

test("--dry-run prints a diff and writes nothing", async () => {
  const { ok, write, read, paths } = await shell();
  write("a.json", '{\n  "a": 1\n}\n');
  const file = `${paths.dir}/a.json`;
  expect(await ok("kdb set --dry-run --file a.json /a 2")).toBe(
    `--- ${file}\n+++ ${file}\n@@ -1,3 +1,3 @@\n {\n-  "a": 1\n+  "a": 2\n }`,
  );
  expect(await ok("kdb set --dry-run dir:/a 1; ls -A")).toMatch(
    /^--- \/dev\/null\n.*\n@@ -0,0 \+1,5 @@\n[^]*\+\$end\na\.json$/,
  );
  expect(read("a.json")).toBe('{\n  "a": 1\n}\n');
});

test.each([
  ["rm /list", 3, /Nothing was removed.*with -r/],
  ["meta-rm /list/#0 type", 3, /Nothing was removed/],
  ["rm /map", 11, /keys below it, which -r removes/],
  ["get /map", 11, /keys below it, which kdb ls lists/],
])("%s on a JSON file says why it does nothing", async (args, status, reason) => {
  const { run, write } = await shell();
  write("a.json", '{"list": [1], "map": {"a": 1}}');
  expect(await run(`kdb ${args} --file a.json`)).toMatchObject({ status, stderr: expect.stringMatching(reason) });
});

test("racing writers all succeed", async () => {
  const { ok } = await shell();
  const script =
    "for w in 1 2 3 4; do (for i in 1 2 3; do kdb set -q user:/race/$w$i x; done) & done; wait; kdb ls user:/race";
  expect((await ok(script)).split("\n")).toHaveLength(12);
});

test("a broken file is named, and a listing still shows the other mountpoints", async () => {
  const { ok, run, write } = await shell();
  write("a.json", '{\n  "\x1b": oops}');
  await ok("kdb set user:/a 1; kdb mount ./a.json user:/a/broken");
  expect(await ok("kdb set -q user:/a 2; kdb get /a")).toBe("2");
  expect(await run("kdb ls user:/")).toEqual({
    status: 5,
    stdout: "user:/a\n",
    stderr: expect.stringMatching(/^Sorry, module json issued the error C03100:\n.*\n {2}at .*a\.json:2:4\n$/),
  });
  expect((await run("kdb plugin-check")).status).toBe(8);
});

test("a name cannot steer the terminal through a message", async () => {
  expect((await (await shell()).run("kdb get \"$(printf '/\\033[2J')\"")).stderr).toBe(
    "Did not find key '/\\u001b[2J'\n",
  );
});

test("profiles hold settings and bookmarks, but the working directory chooses no plugin", async () => {
  const { ok } = await shell();
  const root = "/sw/elektra/kdb/#0";
  await ok(
    `kdb set user:${root}/%/bookmarks/b user:/long; kdb set user:${root}/hush/quiet 1; kdb set dir:${root}/current/format json`,
  );
  expect(await ok("kdb set -p hush +b/x 1; kdb get +b/x; kdb export +b | head -1")).toBe("1\nkdbOpen 2");
  expect(
    await ok(`kdb set -q user:${root}/current/format json; kdb export +b/x; kdb export -p % user:/long | head -1`),
  ).toBe('"1"\nkdbOpen 2');
});

test("ls --tree draws each namespace with its values, but no secret and no control character", async () => {
  const { ok, run, kdb } = await shell();
  await kdb.update("/", (keys) =>
    keys.append([
      new Key("user:/a", ""),
      new Key("user:/a/b/c\\/d", "two\nlines"),
      new Key("user:/a/b/pin", "hunter2", { secret: "1" }),
      new Key("user:/a/e\x1b", ""),
      new Key("system:/a/b", "1"),
    ]),
  );
  expect((await ok("kdb ls --tree /a")).split("\n")).toEqual([
    "user:/a",
    "├── b",
    '│   ├── c\\/d = "two\\nlines"',
    "│   └── pin = [secret]",
    '└── e\\u001b = ""',
    "system:/a",
    '└── b = "1"',
  ]);
  expect(await ok("kdb ls --tree -M1 user:/a/")).toBe('user:/a\n├── b\n└── e\\u001b = ""');
  expect((await run("kdb ls --tree --json /a")).status).toBe(1);
});

test("names are taken apart, and the version is libelektra's", async () => {
  const { ok } = await shell();
  expect(await ok("kdb basename /a/b; kdb dirname user:/a/b; kdb namespace user:/a; kdb --version")).toBe(
    "b\n/a\nuser:\nKDB_VERSION: 0.11.0\nSO_VERSION: 5",
  );
});
