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
