import { expect, test } from "vitest";
import { shell } from "./shell.js";

/** Root without its capabilities is held to permissions as any user is, and can still read the checkout. */
const UNPRIVILEGED = "setpriv --bounding-set=-all --inh-caps=-all";

test.each([
  ["y", 0, ""],
  ["", 1, "user:/a"],
])("on a terminal, the answer %j to reset gives the exit code %i", async (answer, status, left) => {
  const { ok, run } = await shell();
  await ok("kdb set user:/a 1");
  const result = await run(`echo '${answer}' | script -qec 'kdb reset' /dev/null`);
  expect(result).toMatchObject({ status, stdout: expect.stringContaining("Go ahead? [y/N]") });
  expect(await ok("kdb ls user:/")).toBe(left);
});

test("a user who may not write the system's files resets nothing, and is told of a file that the backup lacks", async () => {
  const { ok, run, paths } = await shell();
  await ok(`kdb set user:/a 1; kdb set system:/a 1; chown -R 12 "$KDB_DB_SYSTEM"`);
  const reset = await run(`${UNPRIVILEGED} kdb reset -f`);
  expect(reset).toMatchObject({ status: 5, stderr: expect.stringContaining(paths.system) });
  expect(reset.stderr).toContain("--user keeps to your own");
  expect(await ok("kdb get user:/a; kdb get system:/a")).toBe("1\n1");

  const backup = await run(`chown 12 "$(kdb file user:/)"; ${UNPRIVILEGED} kdb backup`);
  expect(backup).toMatchObject({ status: 5, stderr: expect.stringContaining(`${paths.user}/default.ecf`) });
});

test("root gives a restored file back to its owner", async () => {
  const { ok } = await shell();
  const script = `kdb set -q system:/a 1; file=$(kdb file system:/); chown 12:34 "$file"
    undo=$(kdb backup); rm "$file"; $undo; stat -c %u:%g "$file"`;
  expect(await ok(script)).toBe("12:34");
});

test("an encrypted file is saved and restored as it is, with no key at hand", async () => {
  const { ok, paths } = await shell();
  const file = `${paths.user}/app.ini.asc`;
  const script = `trap 'gpgconf --kill gpg-agent' EXIT
    gpg --quiet --batch --passphrase '' --quick-generate-key ada@example.org future-default 2>/dev/null
    kdb mount app.ini.asc user:/app ini fcrypt encrypt/key=ada@example.org
    kdb set -q user:/app/password hunter2
    cp ${file} before
    undo=$(GNUPGHOME=/nonexistent kdb stash)
    cmp ${file} before
    if grep -r hunter2 ~/.local/state; then exit 1; fi
    rm ${file}
    GNUPGHOME=/nonexistent $undo
    cmp ${file} before
    kdb get user:/app/password`;
  expect(await ok(script)).toBe("hunter2");
});
