import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Key } from "@elektra/core";
import backendOdbc from "@elektra/plugin-backend_odbc";
import { backendSuite, valuesOf } from "@elektra/testing";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { shell } from "../../../tools/kdb/test/shell.js";
import { expectSample } from "../../../tools/repo/test/stored-sample.js";
import {
  APP,
  eventually,
  failure,
  increment,
  mounted,
  put,
  startScript,
  values,
} from "../../postgres/test/scenarios.js";

const SOURCES = 40;
const folder = mkdtempSync(join(tmpdir(), "elektra-odbc-"));
const ENV = { ODBCSYSINI: folder, ODBCINI: join(folder, "odbc.ini") };
let count = 0;
let odbc;

// unixODBC keeps what it has read of these files, so all data sources are listed from the start.
beforeAll(async () => {
  const section = (_, at) =>
    `[db${at}]\nDriver=SQLite\nDatabase=${folder}/${at}.db\nTimeout=20000\nSyncPragma=OFF\nFKSupport=1\n`;
  writeFileSync(ENV.ODBCINI, Array.from({ length: SOURCES }, section).join(""));
  writeFileSync(join(folder, "odbcinst.ini"), "[SQLite]\nDriver=libsqlite3odbc.so\n");
  Object.assign(process.env, ENV);
  odbc = (await import("odbc")).default;
});
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => void [vi.restoreAllMocks(), vi.unstubAllEnvs()]);

async function newSource({ valueType = "TEXT", ...settings } = {}) {
  const dataSourceName = `db${count++}`;
  const sql = async (...statements) => {
    const connection = await odbc.connect(`DSN=${dataSourceName}`);
    let rows;
    for (const statement of statements) rows = await connection.query(statement);
    await connection.close();
    return Array.from(rows, Object.values);
  };
  await sql(
    `CREATE TABLE "my ""keys" (name TEXT PRIMARY KEY NOT NULL, "value" ${valueType}, remark TEXT DEFAULT 'new')`,
    `CREATE TABLE meta (name TEXT NOT NULL REFERENCES "my ""keys", entry TEXT NOT NULL, text TEXT, PRIMARY KEY (name, entry))`,
  );
  const definition = {
    dataSourceName,
    "table/name": 'my "keys',
    "table/keyColName": "name",
    "table/valColName": "value",
    "metaTable/name": "meta",
    "metaTable/keyColName": "name",
    "metaTable/metaKeyColName": "entry",
    "metaTable/metaValColName": "text",
    poll: "0.05",
    ...settings,
  };
  return {
    dataSourceName,
    sql: (...all) => sql(...all.map((one) => one.replace("KEYS", '"my ""keys"'))),
    mount: { backend: "backend_odbc", definition },
  };
}

/** Lets `change` alter each new connection. */
function onConnection(change) {
  const { connect } = odbc;
  return vi.spyOn(odbc, "connect").mockImplementation(async (options) => {
    const connection = await connect(options);
    change(connection);
    return connection;
  });
}
const brokenLink = () => Object.assign(new Error(), { odbcErrors: [{ state: "08S01", message: "link failure" }] });

const suite = backendSuite(backendOdbc, {
  mount: async (scratch, mountpoint) => scratch.mount(mountpoint, (await newSource()).mount),
});
for (const { name, run } of suite) test(name, run);

test("reads libelektra's rows, and changes only the cells that a set changes", async () => {
  const { mount, sql } = await newSource();
  await sql(
    "INSERT INTO KEYS VALUES ('app/a', '1', 'kept'), ('list/#10', 'x', 'kept'), ('list//#11', 'y', ''), ('none', NULL, 'kept')",
    "INSERT INTO meta VALUES ('app/a', 'my note', 'hi'), ('app/a', 'blank', NULL), ('list//#11', 'm', '1')",
  );
  const { kdb } = await mounted(mount);
  expect([...(await kdb.get(APP))]).toEqual([
    new Key(`${APP}/app/a`, "1", { "my note": "hi", blank: "" }),
    new Key(`${APP}/list/#_10`, "x"),
    new Key(`${APP}/list/#_11`, "y", { m: "1" }),
    new Key(`${APP}/none`, ""),
  ]);
  await kdb.update(APP, (keys) => {
    keys.lookup(`${APP}/app/a`).setMeta("my note", null).value = "2";
    keys.lookup(`${APP}/list/#10`).value = "z";
    keys.lookup(`${APP}/none`).setMeta("check/type", "long");
    keys.remove(`${APP}/list/#11`);
  });
  expect(await sql("SELECT * FROM KEYS ORDER BY 1")).toEqual([
    ["app/a", "2", "kept"],
    ["list/#10", "z", "kept"],
    ["none", null, "kept"],
  ]);
  expect(await sql("SELECT * FROM meta ORDER BY 1")).toEqual([
    ["app/a", "blank", null],
    ["none", "check/type", "long"],
  ]);
});

test("another program's write reaches a watch, and is not overwritten", async () => {
  const { mount, sql } = await newSource();
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  const stale = await kdb.get(APP);
  let seen;
  await kdb.watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
  await sql(`UPDATE KEYS SET "value" = 'theirs'`);
  await eventually(() => expect(seen).toEqual({ a: "theirs" }));
  expect((await failure(kdb.set(stale.append(new Key(`${APP}/a`, "2")), APP))).code).toBe("C02000");
  expect(await values(kdb)).toEqual({ a: "theirs" });
});

test("with exclusive, a get and a set of one key fetch a few rows, however many there are", async () => {
  const { kdb } = await mounted((await newSource({ exclusive: "1" })).mount);
  let rows = 0;
  onConnection((connection) => {
    const query = connection.query.bind(connection);
    connection.query = (...args) => query(...args).then((result) => ((rows += result.length), result));
  });
  await kdb.update(APP, (keys) => keys.append(Array.from({ length: 200 }, (_, at) => new Key(`${APP}/${at}`))));
  expect(rows).toBeGreaterThan(199);
  rows = 0;
  await put(kdb, "7", "changed");
  expect(rows).toBeLessThan(10);
});

test("without the right to create its own table, a set compares all rows", async () => {
  const { mount, sql } = await newSource();
  onConnection((connection) => {
    const query = connection.query.bind(connection);
    connection.query = (text, ...rest) => query(text.replace("CREATE", "DENIED"), ...rest);
  });
  const scratch = await mounted(mount);
  await put(scratch.kdb, "a", "1");
  const stale = await scratch.kdb.get(APP);
  await put(await scratch.open(), "b", "1");
  expect((await failure(scratch.kdb.set(stale.append(new Key(`${APP}/a`, "2")), APP))).code).toBe("C02000");
  expect(await sql("SELECT name FROM sqlite_master WHERE name = 'elektraRevisions'")).toEqual([]);
});

test("a value that a column would alter is refused by name", async () => {
  const { kdb } = await mounted((await newSource({ valueType: "NUMERIC" })).mount);
  expect(await failure(put(kdb, "a", "007"))).toMatchObject({ code: "C03200", key: `${APP}/a` });
  expect(await values(kdb)).toEqual({});
});

test("a value that is longer than its column says is refused, not cut", async () => {
  const { mount, sql } = await newSource({ valueType: "VARCHAR(4)" });
  const { kdb } = await mounted(mount);
  await sql("INSERT INTO KEYS VALUES ('a', 'a value that SQLite keeps although it is too long', '')");
  expect((await failure(values(kdb))).message).toMatch(/longer than its column's 4 characters/);
});

test.each([
  ["took effect", (commit) => commit(), undefined, "2"],
  ["did not take effect", async () => undefined, "C01100", "1"],
])("a commit whose answer is lost is looked up: it %s", async (_, before, code, expected) => {
  const scratch = await mounted((await newSource()).mount);
  await increment(scratch.kdb);
  onConnection((connection) => {
    const commit = connection.commit.bind(connection);
    connection.commit = () => before(commit).then(() => Promise.reject(brokenLink()));
  });
  const error = await increment(await scratch.open()).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error?.code).toBe(code);
  expect(error?.message ?? "").not.toMatch(/not known/);
  expect(await values(scratch.kdb)).toEqual({ n: expected });
});

test("connections that broke while they were idle are replaced", async () => {
  const { kdb } = await mounted((await newSource()).mount);
  const opened = [];
  onConnection((connection) => opened.push(connection));
  await increment(kdb);
  for (const connection of opened) connection.query = () => Promise.reject(brokenLink());
  await increment(kdb);
  expect(await values(kdb)).toEqual({ n: "2" });
});

test("a lock that is not freed runs into the time limit, and nothing is written later", async () => {
  const { mount, dataSourceName } = await newSource({ timeout: "1" });
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  const holder = await odbc.connect(`DSN=${dataSourceName}`);
  onTestFinished(() => holder.close());
  await holder.beginTransaction();
  await holder.query("DELETE FROM meta");
  expect((await failure(put(kdb, "a", "2"))).message).toMatch(/no answer in 1 s|locked/);
  await holder.rollback();
  await put(kdb, "b", "1");
  expect(await values(kdb)).toEqual({ a: "1", b: "1" });
});

test("processes that count together lose nothing, and end without closing", async () => {
  const scratch = await mounted((await newSource()).mount);
  const code = `for (let at = 0; at < 20; at++) await kdb.update(APP, (keys) =>
    keys.append(new Key(APP + "/n", String(Number(keys.lookup(APP + "/n")?.text ?? 0) + 1))));`;
  const ends = await Promise.all([1, 2, 3].map(() => startScript(scratch, code, ENV).ended));
  expect(ends).toEqual(ends.map(() => ({ code: 0, stderr: "" })));
  expect(await values(scratch.kdb)).toEqual({ n: "60" });
});

test("rows of version 1 are read and written", async () => {
  const { mount, sql } = await newSource();
  await sql(
    String.raw`INSERT INTO KEYS (name, "value") VALUES ('', 'root'), ('a\/b/#0', 'b' || char(228) || 'tter' || char(10)),
      ('bytes', 'AAH/'), ('nul', '"a\u0000b"'), ('null', NULL), ('port', '80')`,
    `INSERT INTO meta VALUES ('bytes', '/elektra/encoding', 'base64'), ('nul', '/elektra/encoding', 'json'),
      ('null', '/elektra/encoding', 'null'), ('port', 'description', 'where it listens')`,
    "CREATE TABLE elektraRevisions (subject VARCHAR(190) PRIMARY KEY, layout INTEGER, stamp VARCHAR(36), previous VARCHAR(36))",
    `INSERT INTO elektraRevisions VALUES ('my "keys', 1, 'a6c2738b-7e75-4f0b-b483-3ee0fd11ddc4', '-')`,
  );
  await expectSample(await mounted(mount), APP);
});

test("a newer layout and a name outside the mountpoint are refused", async () => {
  const { mount, sql } = await newSource();
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  await sql("INSERT INTO KEYS (name) VALUES ('../outside')");
  expect((await failure(values(kdb))).message).toMatch(/"..\/outside".* no valid name/);
  await sql("UPDATE elektraRevisions SET layout = 2");
  expect((await failure(values(kdb))).message).toMatch(/layout 2.*Update Elektra/);
});

test("the password reaches the driver as one value, and no message", async () => {
  const { mount } = await newSource({ userName: "app" });
  vi.stubEnv("ODBC_PASSWORD", "s3cret};DSN=other");
  const connect = vi.spyOn(odbc, "connect").mockRejectedValue({
    odbcErrors: [{ state: "28000", message: "s3cret};DSN=other is wrong" }],
  });
  const { message } = await failure(values((await mounted(mount)).kdb));
  expect(connect.mock.calls[0][0].connectionString).toMatch(/^DSN=db\d+;UID=app;PWD=\{s3cret\}\};DSN=other\}$/);
  expect(message).toMatch(/says: \*\*\* is wrong.*Check the user/);
});

test("kdb mountOdbc tries the tables, unless it is forced", async () => {
  const { dataSourceName, sql } = await newSource();
  const { ok, run } = await shell(ENV);
  const columns = `'my "keys' name value meta name entry text ""`;
  expect(await run(`kdb mountOdbc absent "" "" ${columns} user:/a`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/IM002.*odbc.ini.*Nothing was mounted/s),
  });
  await ok(
    `kdb mountOdbc -f absent "" "" ${columns} user:/forced; kdb mountOdbc ${dataSourceName} "" "" ${columns} user:/a`,
  );
  expect(await ok("kdb set -q user:/a/b c; kdb mount -2")).toBe(
    `odbc://${dataSourceName}/my%20%22keys\nodbc://absent/my%20%22keys`,
  );
  expect(await sql("SELECT * FROM KEYS")).toEqual([["b", "c", "new"]]);
});
