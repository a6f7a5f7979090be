import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { shell } from "./shell.js";

test("import replaces the keys, or with its own strategy adds to them", async () => {
  const { ok } = await shell();
  await ok(`kdb set user:/a/old 1; echo '{"x": 1}' | kdb import -s import user:/a json`);
  expect(await ok(`kdb ls user:/a; echo '{"y": 2}' | kdb import user:/a json; kdb ls user:/a`)).toBe(
    "user:/a/old\nuser:/a/x\nuser:/a/y",
  );
});

test("a cascading export is a backup of every namespace as a dump, and the effective values otherwise", async () => {
  const { ok } = await shell();
  await ok("kdb set user:/a/x u; kdb set system:/a/x s; kdb set system:/a/y s; kdb export / dump all.ecf");
  expect(JSON.parse(await ok("kdb export /a json"))).toEqual({ x: "u", y: "s" });
  expect(await ok("kdb rm -r /; kdb ls /a; kdb import / < all.ecf; kdb ls /a")).toBe(
    "user:/a/x\nsystem:/a/x\nsystem:/a/y",
  );
});

test("an export warns of the metadata that it leaves out", async () => {
  const result = await (await shell()).run("kdb meta-set user:/a note n; kdb export user:/a json");
  expect(result).toEqual({
    status: 0,
    stdout: '""\n',
    stderr: expect.stringMatching(/warning C03200:\n.*first at user:\/a: note/),
  });
});

test("convert keeps types on the way through another format, and places a syntax error", async () => {
  const { ok, run } = await shell();
  const value = { n: 1.5, s: "1", list: [true, null, {}] };
  expect(JSON.parse(await ok(`echo '${JSON.stringify(value)}' | kdb convert json | kdb convert dump json`))).toEqual(
    value,
  );
  expect((await run("echo '[,' | kdb convert json")).stderr).toContain("at (standard input):1:2");
});

test.each(["toml", "yaml", "quickdump"])("JSON comes back from %s as it was", async (format) => {
  const value = { n: 1.5, s: "80", on: true, map: {}, list: [], deep: [{ a: [1, "x"] }] };
  const script = `echo '${JSON.stringify(value)}' | kdb convert json ${format} | kdb convert ${format} yaml | kdb convert yaml json`;
  expect(JSON.parse(await (await shell()).ok(script))).toEqual(value);
});

test("a file's format takes options, and an import's file name chooses the dialect", async () => {
  const { ok, write } = await shell();
  write("a.csv", "id,port\nweb,80\n");
  write("a.properties", "color = a #fff\n");
  expect(await ok("kdb get --file a.csv --format csvstorage,header=colname /#1/port")).toBe("80");
  expect(await ok("kdb import user:/a mini a.properties; kdb get user:/a/color")).toBe("a #fff");
});

test("a cascading export for C keeps the namespaces", async () => {
  expect(await (await shell()).ok("kdb set -q user:/a 1; kdb set -q system:/a 2; kdb export /a c")).toMatch(
    /"user:\/a".*"system:\/a"/s,
  );
});

async function editing(script) {
  const session = await shell();
  session.write("edit", script);
  await session.ok("kdb set user:/a/x old; kdb set user:/a/y old; kdb meta-set user:/a/x note kept");
  return session;
}

const EDIT_X = `sed '/"x"/s/old/new/' "$1" > edited; cat edited > "$1"`;

test("the editor stores only what was changed, beside what others changed meanwhile", async () => {
  const { ok, run } = await editing(`${EDIT_X}; kdb set -q user:/a/y theirs`);
  expect((await run("kdb editor -e 'sh edit' user:/a json")).status).toBe(0);
  expect(
    await ok("kdb get user:/a/x; kdb meta-get user:/a/x note; kdb get user:/a/y; ls .. | grep -c kdb-editor || true"),
  ).toBe("new\nkept\ntheirs\n0");
});

test.each([
  [`${EDIT_X}; kdb set -q user:/a/x theirs`, "", 13, "theirs"],
  [`${EDIT_X}; kdb set -q user:/a/x theirs`, "-s ours", 0, "new"],
  [`${EDIT_X}; kdb set -q user:/a/x theirs`, "-s theirs", 0, "theirs"],
  [`${EDIT_X}; kdb set -q user:/a/x theirs; echo o > answer`, "-i < answer", 0, "new"],
  [`${EDIT_X}; kdb set -q user:/a/x theirs; echo t > answer`, "-i < answer", 0, "theirs"],
  [`${EDIT_X}; echo broken >> "$1"`, "", 14, "old"],
  [`${EDIT_X}; exit 1`, "", 12, "old"],
])("an editor that runs %s %s exits with %i, and no edit is lost", async (script, options, status, value) => {
  const { ok, run } = await editing(script);
  const result = await run(`: > answer; kdb editor -e 'sh edit' ${options} user:/a json`);
  expect([result.status, await ok("kdb get user:/a/x")]).toEqual([status, value]);
  if (status !== 0) expect(readFileSync(/Your text is in (.*)/.exec(result.stderr)[1], "utf8")).toContain('"x": "new"');
});

test("test passes for a dump, names what JSON cannot hold, and touches no existing key", async () => {
  const { ok, run } = await shell();
  expect(await ok("kdb test user:/t; kdb ls user:/")).toMatch(/^Test results: \d+ test\(s\) done, 0 error\(s\)$/);
  expect(await run("kdb mount a.json user:/j; kdb test user:/j string binary")).toMatchObject({
    status: 11,
    stderr: expect.stringMatching(/^(binary: .*holds bytes.*\n){4}$/),
  });
  expect((await run("kdb set user:/t/mine 1; kdb test user:/t")).status).toBe(3);
});
