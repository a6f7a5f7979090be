import fs from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { DIST, shell } from "./shell.js";

const NOBODY = { uid: 65534, gid: 65534 };

beforeAll(() => {
  if (process.getuid() !== 0) throw new Error("These tests change owners and mount file systems, so they need root");
});

/** The checkout may be closed to other users, so they get a copy of the command. */
async function withOtherUser() {
  const session = await shell();
  const { bin, paths } = session;
  fs.chmodSync(dirname(bin), 0o755);
  fs.rmSync(join(bin, "kdb"));
  fs.cpSync(join(DIST, "kdb.cjs"), join(bin, "kdb"));
  fs.cpSync(join(DIST, "chunks"), join(bin, "chunks"), { recursive: true });
  fs.cpSync(dirname(fs.realpathSync(join(DIST, "../node_modules/fs-native-extensions"))), join(bin, "node_modules"), {
    recursive: true,
    dereference: true,
  });
  for (const folder of [paths.home, paths.user]) fs.chownSync(folder, NOBODY.uid, NOBODY.gid);
  return session;
}

test("root keeps the owner, group and mode of another user's file", async () => {
  const { ok, write } = await shell();
  write("a.json", '{"x": 1}');
  expect(
    await ok(
      "chown 1234:4321 a.json; chmod 640 a.json; kdb set -q --file a.json /x 2; stat -c '%u:%g %a' a.json; cat a.json",
    ),
  ).toBe('1234:4321 640\n{"x": 2}');
});

test("a user who is not root records and undoes their own changes, and cannot read root's", async () => {
  const { ok, run, write, read } = await withOtherUser();
  write("a.json", '{"x": 1.0}');
  await ok("chown 65534 a.json");
  const script = "kdb mount -q ./a.json user:/a; kdb record-start; kdb set -q user:/a/x 2; kdb record-undo";
  expect([await ok(script, NOBODY), read("a.json")]).toEqual(["Recording for this user only", '{"x": 1.0}']);
  await ok("kdb record-start; kdb set -q system:/k 1");
  expect(await ok("kdb record-state", NOBODY)).toContain("Added 0 key(s)");
  expect((await run("cat $XDG_CONFIG_HOME/elektra-record-0.ecf", NOBODY)).stderr).toContain("Permission denied");
  expect((await run("kdb record-stop", NOBODY)).status).toBe(11);
});

test("a denied write gives the remedy and leaves the old content", async () => {
  const { run, write, read } = await withOtherUser();
  write("a.json", '{"x": 1}');
  for (const script of ["kdb set --file a.json /x 2", "kdb set system:/a 1"]) {
    expect(await run(script, NOBODY)).toMatchObject({
      status: 5,
      stderr: expect.stringMatching(/C01100:\n.*permission denied\. Check the owner.*\n {2}at \S+\n$/),
    });
  }
  expect(read("a.json")).toBe('{"x": 1}');
});

test("a user who may not write the system's table mounts in their own, and is told", async () => {
  const { ok } = await withOtherUser();
  expect(
    await ok("kdb mount a.json user:/a; kdb set -q user:/a/x 1; kdb get /a/x; kdb umount user:/a; kdb mount", NOBODY),
  ).toBe("Mounted user:/a for this user only, in user:/elektra/mountpoints\n1");
});

test.each(["755", "777"])(
  "a user who may write another's file in a folder of mode %s leaves it theirs",
  async (mode) => {
    const { ok, write } = await withOtherUser();
    write("a.json", '{"x": 1}');
    await ok(`chmod 666 a.json; chmod ${mode} .`);
    expect(
      await ok("kdb set -q --file a.json /x 22; stat -c %u a.json; ls -A; find $HOME -type f; cat a.json", NOBODY),
    ).toBe('0\na.json\n{"x": 22}');
  },
);

test("a .dir file of a third user is ignored with a warning, and never written", async () => {
  const { ok, run } = await shell();
  await ok("kdb set dir:/a planted; kdb set user:/a mine; chown 1234 .dir/default.ecf");
  expect(await run("kdb get /a")).toEqual({
    status: 0,
    stdout: "mine\n",
    stderr: expect.stringContaining("belongs to neither you nor root"),
  });
  expect(await run("kdb set dir:/b 1")).toMatchObject({ status: 5, stderr: expect.stringContaining("Will not write") });
});

const inOwnMounts = (script) => `unshare --mount sh -ec '${script}'`;

test("a file that is mounted over its name is written in place", async () => {
  const { ok, write, read } = await shell();
  write("real.json", '{"x": 1}');
  expect(
    await ok(inOwnMounts("touch a.json; mount --bind real.json a.json; kdb set -q --file a.json /x 22; ls -A")),
  ).toBe("a.json\nreal.json");
  expect(read("real.json")).toBe('{"x": 22}');
});

test.each([
  ["replaced", "true"],
  ["written in place", "ln a.json twin"],
])("on a full disk, a file that is %s keeps its old content", async (_how, prepare) => {
  const { run } = await shell();
  const fill = `mkdir disk; mount -t tmpfs -o size=16k none disk; cd disk; echo [] > a.json; ${prepare}`;
  const result = await run(
    inOwnMounts(`${fill}; kdb set --file a.json /#0 $(printf %030000d 0) || echo $?; cat a.json; ls -A | grep -v twin`),
  );
  expect(result).toMatchObject({
    stdout: "5\n[]\na.json\n",
    stderr: expect.stringContaining("the disk is full. Free some space"),
  });
});

/** Leaves a set of two files that has died after changing the first, as the given user. */
async function interruptedBy(user, mode) {
  const session = await withOtherUser();
  const { ok, run, write, read } = session;
  write(
    "die.cjs",
    `const { renameSync } = fs = require("fs");
    fs.renameSync = (from, to) => (to.endsWith("/b.json") && process.kill(process.pid, "SIGKILL"), renameSync(from, to));`,
  );
  await ok(
    `mkdir d; echo '{"x": "old"}' | tee d/a.json > d/b.json; chmod ${mode} d/*; chown -R ${user.uid}:${user.gid} d`,
  );
  await ok("kdb mount ./d/a.json system:/s/a; kdb mount ./d/b.json system:/s/b");
  const script = `echo '{"a": {"x": "new"}, "b": {"x": "new"}}' | NODE_OPTIONS="-r ./die.cjs" kdb import system:/s json`;
  expect((await run(script, user)).status).not.toBe(0);
  expect([read("d/a.json"), read("d/b.json")]).toEqual(['{"x": "new"}\n', '{"x": "old"}\n']);
  return session;
}

const ROOT = { uid: 0, gid: 0 };
const BOTH = "kdb get system:/s/a/x; kdb get system:/s/b/x";

test.each([
  ["root's", ROOT, NOBODY],
  ["a user's", NOBODY, ROOT],
])("%s interrupted set reads as old for the other, who touches nothing", async (_whose, writer, reader) => {
  const { ok, read } = await interruptedBy(writer, 644);
  const listing = "find d -printf '%p %s %C@\\n'";
  const before = await ok(listing);
  expect([await ok(BOTH, reader), await ok(listing)]).toEqual(["old\nold", before]);
  expect([await ok(`${BOTH}; ls -A d`, writer), read("d/a.json")]).toEqual([
    "old\nold\na.json\nb.json",
    '{"x": "old"}\n',
  ]);
});

test("what another user stores after the crash is not undone, even if it is the very same content", async () => {
  const { ok } = await interruptedBy(NOBODY, 644);
  await ok("kdb set system:/s/a/x new");
  expect(await ok(`${BOTH}; ls -A d`, NOBODY)).toBe("new\nold\na.json\nb.json");
});

test("the journal of a user who may not write the file is not believed", async () => {
  const { ok, read } = await interruptedBy(NOBODY, 644);
  await ok("chown 0 d/*.json");
  expect(await ok("kdb get system:/s/a/x; kdb set -q system:/s/a/y 1")).toBe("new");
  expect(read("d/a.json")).toContain('"x": "new"');
});

test("a write in place in a folder that is closed to the user is recovered from their state folder", async () => {
  const { ok, run, write, read } = await withOtherUser();
  write("a.json", '{"x": "the old text"}');
  write(
    "die.cjs",
    `const { ftruncateSync } = fs = require("fs");
    fs.ftruncateSync = (fd, size) => (fs.fstatSync(fd).size > size && process.kill(process.pid, "SIGKILL"), ftruncateSync(fd, size));`,
  );
  await ok("chmod 666 a.json");
  await run('NODE_OPTIONS="-r ./die.cjs" kdb set --file a.json /x 1', NOBODY);
  expect(read("a.json")).toBe('{"x": "1"} old text"}');
  expect(await ok("kdb get --file a.json /x; find $HOME -path '*journal*'; cat a.json", NOBODY)).toBe(
    'the old text\n{"x": "the old text"}',
  );
});
