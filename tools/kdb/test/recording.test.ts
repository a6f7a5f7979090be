import { expect, test } from "vitest";
import { shell } from "./shell.js";

async function recorded() {
  const session = await shell();
  session.write("a.env", "A=1\nB=1\nPW=hunter2\n");
  await session.ok(`
    kdb mount ./a.env user:/a; kdb meta-set spec:/a/PW secret 1; kdb record-start --user user:/a
    printf 'A=2\\nN=1\\nPW=swordfish\\n' | kdb import user:/a dotenv`);
  return session;
}

test("the export sets, removes, and takes secrets from variables", async () => {
  const { ok, run } = await recorded();
  const playbook = await ok("kdb record-export -S");
  expect(playbook.replace(/\s+/g, " ")).toContain(
    'a: A: - value: "2" B: - remove: true "N": - value: "1" PW: - value: "{{ user_a_PW | string }}"',
  );
  expect(playbook).toMatch(/session:.*modified:.*old:/s);
  expect(playbook).not.toMatch(/hunter|swordfish/);
  expect(await run("kdb record-export user:/a dotenv")).toMatchObject({
    stdout: "A=2\nN=1\n",
    stderr: expect.stringMatching(/B is left out.*PW is left out/s),
  });
  expect((await run("kdb record-export dump")).stdout).toMatch(/user:\/a\/B\n.*elektra\/removed/s);
});

test("an undo waits until the secret is off the record, and can be tried first", async () => {
  const { ok, run, read } = await recorded();
  expect(await run("kdb record-undo")).toMatchObject({ status: 11, stderr: expect.stringContaining("kdb record-rm") });
  expect(await ok("kdb record-rm /a/PW; kdb record-stop; kdb record-state")).toBe(
    "Recording is not enabled\n\nAdded 1 key(s)\nModified 1 key(s)\nRemoved 1 key(s)\n\n" +
      "Added key user:/a/N\nModified key user:/a/A\nRemoved key user:/a/B",
  );
  expect(await ok("kdb record-undo --dry-run")).toMatch(/^\+.*A ?= ?"?1/m);
  expect(await ok("kdb record-undo; kdb record-state")).toBe("Recording is not enabled");
  expect(read("a.env")).toBe("A=1\nPW=swordfish\nB=1\n");
});

test("changes in another project's dir:/ wait until the undo runs there", async () => {
  const { ok, run } = await shell();
  await ok("mkdir one two; kdb record-start; cd one; kdb set dir:/k 1; cd ../two; kdb set dir:/k 2");
  expect(await run("cd two; kdb record-undo")).toMatchObject({
    status: 11,
    stderr: expect.stringMatching(/dir:\/k in .*one/),
  });
  expect(await ok("find . -type f")).toBe("./one/.dir/default.ecf");
  expect(JSON.parse(await ok("kdb record-reset; kdb record-state --json"))).toEqual({
    active: { system: "/", user: null },
    changes: [],
  });
});

test("racing processes all reach the log", async () => {
  const { ok } = await shell();
  const script = `
    kdb record-start
    for n in 1 2; do for space in user system dir; do kdb set -q $space:/k$n 1 & done; done; wait
    kdb record-state | grep Added`;
  expect(await ok(script)).toMatch(/^Added 6 key/);
});
