import { expect, test } from "vitest";
import { shell } from "./shell.js";

async function withFiles(files) {
  const session = await shell();
  for (const [name, content] of Object.entries(files)) session.write(name, content);
  return session;
}

const CONTESTED = { "o.env": "A=2\nB=1\nO=1\n", "t.env": "A=3\nB=2\n", "b.env": "A=1\nB=1\n" };

test.each([
  [
    "toml",
    "a = 1\nl = [1, 2]\n\n[s]\nx = 1\ny = 1\n",
    "# mine\na = 0x10\nl = [0, 1, 2]\n\n[s]\nx = 1 # why\nown = 1\ny = 1\n",
    "first = 1\na = 1\nl = [1, 3]\n\n[s]\nx = 2\ny = 1\nnew = 'n' # theirs\n",
    "first = 1\n# mine\na = 0x10\nl = [0, 1, 3]\n\n[s]\nx = 2 # why\nown = 1\ny = 1\nnew = 'n' # theirs\n",
  ],
  [
    "hosts",
    "10.0.0.1 a\n10.0.0.2 b\n",
    "10.0.0.1 a # mine\n10.0.0.2 b\n10.0.0.9 o\n",
    "10.0.0.3 t\n10.0.0.1 a\n",
    "10.0.0.3\tt\n10.0.0.1 a # mine\n10.0.0.9 o\n",
  ],
  ["line", "a\nb\nc\n", "top\na\nb\nc\n", "a\nB\n", "top\na\nB\n"],
  ["yaml", "a: 1\nb: [x]\n", "# mine\na: 2 # why\nb: [x]\n", "b: [x, z]\na: 1\n", "# mine\na: 2 # why\nb: [x, z]\n"],
])("a merge into our %s file edits it in place", async (format, b, o, t, expected) => {
  const { ok, read } = await withFiles({ b, o, t });
  await ok(`kdb merge -f o t b o ${format}`);
  expect(read("o")).toBe(expected);
});

test("a conflict changes nothing, and each command reports it with its own code", async () => {
  const { run, ok } = await withFiles(CONTESTED);
  const head =
    "1 conflicts were detected that could not be resolved automatically:\nuser:/r/A\nours: CONFLICT_MODIFY, theirs: CONFLICT_MODIFY\n";
  expect(await run("kdb merge o.env t.env b.env user:/r")).toMatchObject({
    status: 11,
    stderr: `${head}\nMerge unsuccessful.\n`,
  });
  expect(await run("kdb cmerge o.env t.env b.env user:/r")).toMatchObject({
    status: 12,
    stderr: `${head}  base: "1"\n  ours: "2"\n  theirs: "3"\n\nMerge unsuccessful.\n`,
  });
  expect(await ok("kdb ls user:/r")).toBe("");
});

test.each([
  ["kdb merge -s ours", "A=2\nB=2\nO=1\n"],
  ["kdb cmerge -s their", "A=3\nB=2\nO=1\n"],
  ["kdb merge -s cut", "A=3\nB=2\n"],
  ["echo b | kdb merge -i", "A=1\nB=2\nO=1\n"],
])("%s decides the conflict", async (command, expected) => {
  const { ok, read } = await withFiles(CONTESTED);
  await ok(`${command} o.env t.env b.env ./r.env`);
  expect(read("r.env")).toBe(expected);
});

test("a result that has keys needs --force, and import keeps its others", async () => {
  const { run, ok, read } = await withFiles({ ...CONTESTED, "r.env": "R=1\n" });
  expect((await run("kdb merge o.env b.env b.env r.env")).status).toBe(3);
  await ok("kdb merge -f -s import b.env t.env b.env r.env");
  expect(read("r.env")).toBe("R=1\nA=3\nB=2\n");
});

test("a comment that gives way is told", async () => {
  const { run } = await withFiles({ "b.toml": "a = 1\n", "o.toml": "a = 1 # o\n", "t.toml": "a = 1 # t\n" });
  expect(await run("kdb merge -f o.toml t.toml b.toml o.toml")).toMatchObject({
    status: 0,
    stderr: "Both sides changed the comments or order of /a. The result has ours\n",
  });
});

test("diff compares a tree with a file, hides secrets and exits as diff does", async () => {
  const { run, ok } = await withFiles({ "a.env": "A=1\nPW=old\nGONE=1\n", "b.env": "# c\nPW=new\nA=2\n" });
  await ok("kdb mount ./a.env user:/a; kdb meta-set spec:/a/PW secret 1");
  expect(await run("kdb diff /a $PWD/b.env | tail -n +3; kdb diff -q user:/a b.env")).toEqual({
    status: 1,
    stdout: '-/A = "1"\n+/A = "2"\n-/GONE = "1"\n-/PW = [secret]\n+/PW = [secret]\n',
    stderr: "",
  });
  expect((await run("kdb diff --json b.env user:/a")).stdout).not.toMatch(/old|new/);
  expect((await run("kdb cmerge user:/a b.env user:/none user:/r")).stderr).toMatch(
    /ours: \[secret\]\n {2}theirs: \[secret\]/,
  );
  expect(await ok("kdb diff user:/a a.env")).toBe("");
  expect([(await run("kdb diff user:/x user:/y")).status, (await run("kdb diff user:/a ./none.env")).status]).toEqual([
    11, 5,
  ]);
});

test("install-config-file merges each version against the one before it", async () => {
  const { ok, run, read, write } = await withFiles({
    "app.conf": "a=1\nb=1\npw=first\n",
    "2/app.conf": "a=1\nb=2\npw=second\n",
  });
  await ok(
    "kdb meta-set spec:/app/pw secret 1; kdb install-config-file system:/app app.conf mini; kdb set -q system:/app/a mine",
  );
  expect(await ok("kdb install-config-file system:/app app.conf")).toMatch(/already$/);
  await ok("kdb install-config-file system:/app 2/app.conf");
  expect(read("app.conf")).toBe("a=mine\nb=2\npw=first\n");
  expect(await ok("cat $XDG_CONFIG_HOME/default.ecf")).not.toMatch(/first|second/);
  write("3", "a=3\nb=3\n");
  expect((await run("kdb install-config-file system:/app 3")).status).toBe(35);
  await ok("kdb install-config-file -s our system:/app 3");
  expect(read("app.conf")).toBe("a=mine\nb=3\npw=first\n");
});

test("install-config-file refuses a base in a newer layout", async () => {
  const { ok, run, read } = await withFiles({ "app.conf": "a=1\n", "2": "a=2\n" });
  await ok("kdb install-config-file system:/app app.conf mini");
  await ok('kdb set -q "$(kdb ls user:/elektra/merge/preserve | head -1)" 2');
  const { status, stderr } = await run("kdb install-config-file system:/app 2");
  expect([status, stderr, read("app.conf")]).toEqual([3, expect.stringContaining("Update Elektra"), "a=1\n"]);
});
