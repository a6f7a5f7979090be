import { readFileSync } from "node:fs";
import { Key } from "@elektra/core";
import postgres from "@elektra/plugin-postgres";
import { backendSuite, valuesOf } from "@elektra/testing";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startPostgres } from "../../../tools/bench/src/servers/postgres.js";
import { shell } from "../../../tools/kdb/test/shell.js";
import { expectSample } from "../../../tools/repo/test/stored-sample.js";
import { APP, countTo800, eventually, failure, increment, mounted, put, serverScenarios, values } from "./scenarios.js";

let server;
let count = 0;
beforeAll(async () => void (server = await startPostgres({ fsync: "off" })), 60_000);
afterAll(() => server?.close());

function mountOf(settings) {
  const all = { server: "127.0.0.1", port: String(server.port), user: "admin", name: "postgres", ...settings };
  const definition = Object.fromEntries(Object.entries(all).map(([name, value]) => [`db/${name}`, value]));
  return { backend: "postgres", definition };
}
const newTree = (settings) => mountOf({ tree: `tree ${++count}`, ...settings });

async function newDatabase() {
  const name = `db${++count}`;
  await server.query(`CREATE DATABASE ${name}`);
  return { mount: mountOf({ name }), sql: (text) => server.query(text, name), name };
}

const suite = backendSuite(postgres, { mount: (scratch, mountpoint) => scratch.mount(mountpoint, newTree()) });
for (const { name, run } of suite) test(name, run);

let previous = "";
serverScenarios({
  // A read ends with COMMIT too. That of a write follows its notification.
  isCommit(request) {
    const isLast = request.includes("COMMIT\0") && previous.includes("pg_notify");
    previous = request;
    return isLast;
  },
  mounts() {
    const tree = `tree ${++count}`;
    return { port: server.port, at: (port, timeout) => mountOf({ tree, port: String(port), timeout }) };
  },
});

test("8 processes count to 800, through a crash of the server", { timeout: 600_000 }, async () => {
  const { mount } = await newDatabase();
  const crash = () => server.daemon.stop("SIGQUIT").then(() => server.daemon.start());
  await countTo800(await mounted(mount), crash, /^PostgreSQL (?:cannot be reached|says: (?:the database|terminating))/);
});

test("reading creates no table, and writers that start together create them once", async () => {
  const { mount, sql } = await newDatabase();
  const scratch = await mounted(mount);
  expect(await values(scratch.kdb)).toEqual({});
  expect(await sql("SELECT FROM pg_tables WHERE tablename LIKE 'elektra%'")).toEqual([]);
  const handles = await Promise.all([1, 2, 3, 4].map(() => scratch.open()));
  await Promise.all(handles.map(increment));
  expect(await sql("SELECT tree, name, value FROM elektra_keys")).toEqual([{ tree: APP, name: "n", value: "4" }]);
});

test("a set rewrites only the rows that it changes", async () => {
  const { mount, sql } = await newDatabase();
  const { kdb } = await mounted(mount);
  await kdb.update(APP, (keys) => keys.append(["a", "b"].map((name) => new Key(`${APP}/${name}`, "1"))));
  const versions = () => sql("SELECT xmin::text FROM elektra_keys ORDER BY name");
  const [a, b] = await versions();
  await put(kdb, "b", "2");
  expect(await versions()).toEqual([a, expect.not.objectContaining(b)]);
});

test("an edit in SQL reaches watches, and is not overwritten", async () => {
  const { mount, sql } = await newDatabase();
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  const stale = await kdb.get(APP);
  let seen;
  await kdb.watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
  await sql("SET search_path = ''; UPDATE public.elektra_keys SET value = 'by hand'");
  await eventually(() => expect(seen).toEqual({ a: "by hand" }));
  expect((await failure(kdb.set(stale.append(new Key(`${APP}/a`, "2")), APP))).code).toBe("C02000");

  await sql(`INSERT INTO elektra_keys (tree, name) VALUES ('${APP}', '../outside')`);
  expect((await failure(values(kdb))).message).toMatch(/row "..\/outside" of elektra_keys is not a key/);
});

test("a handle notices that the database was restored and written again", async () => {
  const { mount, sql } = await newDatabase();
  const scratch = await mounted(mount);
  await put(scratch.kdb, "old", "1");
  await sql("DELETE FROM elektra_trees");
  const other = await scratch.open();
  for (const name of ["a", "b"]) await put(other, name, "1");
  expect(await values(scratch.kdb)).toEqual({ a: "1", b: "1" });
});

test("the log stays bounded, and a handle that is further behind reads everything", async () => {
  const { mount, sql } = await newDatabase();
  const scratch = await mounted(mount);
  await put(scratch.kdb, "a", "1");
  const other = await scratch.open();
  await put(other, "b", "1");
  await sql("UPDATE elektra_trees SET revision = revision + 999");
  await put(await scratch.open(), "c", "1");
  expect(await sql("SELECT revision FROM elektra_log")).toEqual([{ revision: "1002" }]);
  expect(await values(scratch.kdb)).toEqual({ a: "1", b: "1", c: "1" });
});

test("tables of version 1 are read and written", async () => {
  const { name, sql } = await newDatabase();
  await sql(readFileSync(`${import.meta.dirname}/fixtures/version-1.sql`, "utf8"));
  await expectSample(await mounted(mountOf({ name, tree: "sample" })), APP);
});

test("a newer layout is refused for reading and writing, also if its tables differ", async () => {
  const { mount, sql } = await newDatabase();
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  const keys = (await kdb.get(APP)).append(new Key(`${APP}/a`, "2"));
  const refusal = { code: "C01200", message: expect.stringMatching(/layout 2.*Update Elektra/) };
  await sql("UPDATE elektra_schema SET version = 2");
  expect(await failure(kdb.set(keys, APP))).toMatchObject(refusal);
  expect(await failure(values(kdb))).toMatchObject(refusal);
  await sql("ALTER TABLE elektra_trees RENAME TO elektra_forests");
  expect(await failure(values(kdb))).toMatchObject(refusal);
  expect(await sql("SELECT value FROM elektra_keys")).toEqual([{ value: "1" }]);
});

test("a handle that watches needs one connection", async () => {
  const { mount, name } = await newDatabase();
  const scratch = await mounted(mount);
  let events = 0;
  for (const kdb of [scratch.kdb, await scratch.open()]) await kdb.watch(APP, () => void events++);
  const writer = await scratch.open();
  await put(writer, "a", "1");
  await eventually(() => expect(events).toBe(2));
  expect(
    await server.query(`SELECT FROM pg_stat_activity WHERE datname = '${name}' AND usename = 'admin'`),
  ).toHaveLength(3);
});

test("a lock that is never freed ends an update", async () => {
  const mount = newTree({ timeout: "1" });
  const { kdb } = await mounted(mount);
  await put(kdb, "a", "1");
  const holder = await server.connect();
  onTestFinished(() => holder.end());
  await holder.query("BEGIN; SELECT FROM elektra_trees FOR UPDATE");
  expect(await failure(put(kdb, "a", "2"))).toMatchObject({ code: "C02000", locked: true });
});

test("the command mounts, lists, checks and stores", async () => {
  const { name, sql } = await newDatabase();
  const { ok, run } = await shell();
  const address = `127.0.0.1:${server.port}/${name}`;
  await ok(`kdb mount postgres://admin@${address} /app type`);
  await ok(
    `kdb mount 'postgres:///${name}?host=${server.folder}&tree=system:/app' user:/same -c port=${server.port},user=admin`,
  );
  await ok("kdb set -q system:/app/port 80; kdb meta-set -q system:/app/port type long");
  expect((await run("kdb set system:/app/port eighty")).stderr).toMatch(/C03200/);
  expect(await ok("kdb get user:/same/port; kdb ls /app; kdb file system:/app")).toBe(
    `80\nsystem:/app/port\npostgres://${address}?tree=system:/app`,
  );
  expect(await ok("kdb set --dry-run system:/app/port 81")).toMatch(/^\+system:\/app\/port = "81"/m);
  expect(await sql("SELECT value, meta FROM elektra_keys")).toEqual([{ value: "80", meta: { type: "long" } }]);
});

test("a running application follows its keys from a file to the server, as the guide moves them", async () => {
  const { name, sql } = await newDatabase();
  const { ok, kdb } = await shell();
  const address = `postgres://admin@127.0.0.1:${server.port}/${name}`;
  await ok(`echo '{ "port": 80 }' > app.json; kdb mount ./app.json ${APP}`);
  const events = [];
  await kdb.watch(APP, ({ keys }) => void events.push(valuesOf(keys, APP).port));
  await ok(`kdb mount '${address}?tree=${APP}' system:/spare; kdb cp -r ${APP} system:/spare`);
  await ok(`kdb umount system:/spare; kdb mount --force ${address} ${APP}`);
  await sql("UPDATE elektra_keys SET value = '81' WHERE name = 'port'");
  await eventually(() => expect(events).toEqual(["81"]));
});

test("a specification is enforced on the server's keys, and stays out of its rows", async () => {
  const { mount, sql } = await newDatabase();
  const { kdb } = await mounted(mount);
  await kdb.update("spec:/app", (keys) => keys.append(new Key("spec:/app/port", "", { "check/range": "1-99" })));
  expect((await failure(put(kdb, "port", "100"))).code).toBe("C03200");
  await put(kdb, "port", "80");
  expect(await sql("SELECT value, meta FROM elektra_keys")).toEqual([{ value: "80", meta: null }]);
});

test("a mount that requires TLS does not go on without it", async () => {
  const { kdb } = await mounted(newTree({ sslmode: "require" }));
  expect((await failure(values(kdb))).message).toMatch(/does not support SSL.*Check db\/sslmode/);
});
