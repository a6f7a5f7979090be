import { once } from "node:events";
import { createServer } from "node:http";
import { valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { etcdDefinition, postgresDefinition, refusePasswords } from "../dist/addresses.js";
import { shell } from "./shell.js";

// Mounting does not connect, so nothing here reaches the hosts that it names.

const entryOf = async ({ kdb }, mountpoint) => {
  const root = `system:/elektra/mountpoints/${mountpoint.replaceAll("/", "\\/")}`;
  return Object.fromEntries(Object.entries(valuesOf(await kdb.get(root), root)).filter(([, value]) => value !== ""));
};

test.each([
  "postgres://app:s3cret@db.invalid/config",
  "postgres://:s3cret@db.invalid/config",
  "postgres://app:12/s3cret@db.invalid/config",
  "etcds://app:s3?cret#@a.invalid",
  "postgres://db.invalid/config?sslmode=require&password=s3cret",
  "https://app:s3cret@web.invalid/a.json",
  "url/put=ftp://app:s3cret@web.invalid/a.json",
])("%s holds a password", (text) => {
  expect(() => refusePasswords([text])).toThrow(/password\/file=PATH/);
});

test.each([
  "https://web.invalid:8443/package@1/a.json",
  "postgres://a%40b@db.invalid:1/c?password/env=A",
  "a:b@c.json",
])("%s holds none", (text) => {
  expect(() => refusePasswords([text])).not.toThrow();
});

test.each([
  ["postgres://a%40b@[::1]:1/c%20d", { "db/user": "a@b", "db/server": "::1", "db/port": "1", "db/name": "c d" }],
  ["postgresql:///c?host=/run/a+b&connect_timeout=2", { "db/server": "/run/a+b", "db/timeout": "2" }],
  ["postgres://%2Frun:1/c", { "db/server": "/run", "db/port": "1" }],
])("%s is taken apart", (address, definition) => {
  expect(postgresDefinition(address, {})).toMatchObject(definition);
});

test.each([
  [postgresDefinition, "postgres:///config", /must name a server and a database/],
  [postgresDefinition, "postgres://db.invalid", /must name a server and a database/],
  [postgresDefinition, "postgres://db.invalid/100%", /Write % as %25/],
  [etcdDefinition, "etcd:///app", /must name a server/],
  [etcdDefinition, "etcd://a.invalid/a#b", /# as %23/],
])("incomplete address %# is refused", (parse, address, message) => {
  expect(() => parse(address, {})).toThrow(message);
});

test("mounts are stored as definitions, and listed by their addresses", async () => {
  const sh = await shell();
  await sh.ok(`
    kdb mount 'postgres://app@db.invalid/config?sslmode=require' /a base64 -c password/file=secret,db/timeout=2
    kdb mount etcds://app@a.invalid:1,b.invalid/x/y system:/b
    kdb mountOdbc -fq shop app "" t k v m mk mn mv 3 user:/c -c poll=5`);
  expect(await entryOf(sh, "/a")).toEqual({
    "config/fcrypt/textmode": "0",
    "definition/db/driver": "postgres",
    "definition/db/server": "db.invalid",
    "definition/db/name": "config",
    "definition/db/user": "app",
    "definition/db/sslmode": "require",
    "definition/db/timeout": "2",
    "definition/db/password/file": `${sh.paths.dir}/secret`,
    "definition/phases/get/poststorage/#0": "base64",
    "definition/phases/set/prestorage/#0": "base64",
    "plugins/backend/name": "db_backend",
    "plugins/base64/name": "base64",
  });
  expect(await entryOf(sh, "user:/c")).toEqual({
    "definition/dataSourceName": "shop",
    "definition/userName": "app",
    "definition/timeout": "3",
    "definition/poll": "5",
    "definition/table/name": "t",
    "definition/table/keyColName": "k",
    "definition/table/valColName": "v",
    "definition/metaTable/name": "m",
    "definition/metaTable/keyColName": "mk",
    "definition/metaTable/metaKeyColName": "mn",
    "definition/metaTable/metaValColName": "mv",
    "plugins/backend/name": "backend_odbc",
  });
  expect((await sh.ok("kdb mount")).split("\n")).toEqual([
    "postgres://db.invalid/config on /a",
    "etcds://a.invalid:1,b.invalid/x/y on system:/b",
    "odbc://shop/t on user:/c",
  ]);
});

test("a web address is read in the format that its name or the command line gives", async () => {
  const documents = { "/a.json?v=1": '{ "port": 80 }', "/current": "name;port\nshop;81\n" };
  const server = createServer(({ url }, response) => response.end(documents[url])).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const site = `http://127.0.0.1:${server.address().port}`;
  const sh = await shell();
  await sh.ok(`kdb mount '${site}/a.json?v=1' system:/a; kdb mount ${site}/current system:/b csvstorage 'delimiter=;'`);
  expect(await entryOf(sh, "system:/a")).toMatchObject({ "definition/decoder": "yajl" });
  expect(Object.values(valuesOf(await sh.kdb.get("system:/b"), "system:/b"))).toContain("81");
  expect(await sh.ok("kdb get system:/a/port; kdb mount -2")).toBe(`80\n${site}/a.json?v=1\n${site}/current`);
});

test.each([
  ["mount system:/a postgres://app:s3cret@db.invalid/c", /password cannot be/],
  ["mount etcd://a.invalid/a system:/a -c password=s3cret", /password cannot be/],
  ["mount https://s3cret@web.invalid/a.json system:/a", /password cannot be/],
  ['mountOdbc shop app s3cret t k v m mk mn mv "" user:/a', /password cannot be/],
  ["mount etcd://a.invalid/a /a", /one namespace only/],
  ["mount mysql://db.invalid/a system:/a", /not mysql:.*mountOdbc/],
  ["mount postgres://db.invalid/a system:/a json", /json works on files/],
  ["mount https://web.invalid/current system:/a", /does not tell its format/],
])("kdb %s is refused", async (line, message) => {
  const sh = await shell();
  const { status, stdout, stderr } = await sh.run(`kdb ${line}`);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(stdout + stderr).not.toContain("s3cret");
  expect(await entryOf(sh, "system:/a")).toEqual({});
});
