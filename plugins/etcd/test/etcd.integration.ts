import { readFileSync } from "node:fs";
import { Key } from "@elektra/core";
import etcd from "@elektra/plugin-etcd";
import { backendSuite, valuesOf } from "@elektra/testing";
import fc from "fast-check";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startEtcd } from "../../../tools/bench/src/servers/etcd.js";
import { shell } from "../../../tools/kdb/test/shell.js";
import { expectSample } from "../../../tools/repo/test/stored-sample.js";
import { startProxy } from "../../postgres/test/proxy.js";
import {
  APP,
  countTo800,
  eventually,
  failure,
  increment,
  mounted,
  put,
  serverScenarios,
  startScript,
  values,
} from "../../postgres/test/scenarios.js";

let cluster;
let member;
let count = 0;
beforeAll(async () => {
  cluster = await startEtcd();
  [member] = cluster.members;
}, 60_000);
afterAll(() => cluster?.close());

/** A prefix that nobody has used. */
function newPrefix() {
  const prefix = `/tests/${++count}`;
  const range = { key: btoa(`${prefix}/`), range_end: btoa(`${prefix}0`) };
  return {
    prefix,
    range,
    at: (port = member.port, timeout = "10") => ({
      backend: "etcd",
      definition: { endpoints: `127.0.0.1:${port}`, prefix, timeout },
    }),
    /** The etcd keys in one of its folders. */
    async list(folder) {
      const { kvs = [] } = await member.call("kv/range", { ...range, keys_only: true });
      return kvs.map(({ key }) => atob(key).slice(prefix.length + 1)).filter((key) => key.startsWith(folder));
    },
    overwrite: (key, value) => member.call("kv/put", { key: btoa(`${prefix}/${key}`), value: btoa(value) }),
  };
}

async function compact() {
  const { header } = await member.call("kv/put", { key: btoa("elsewhere") });
  await member.call("kv/compaction", { revision: header.revision, physical: true });
}

/** The keys that the start of a request puts, or reads. */
const mentions = (kind) => (request) =>
  [...request.matchAll(new RegExp(`"request_${kind}":{"key":"(.*?)"`, "g"))].map(([, key]) => atob(key));
const isCommit = (request) => mentions("put")(request).some((key) => key.endsWith("@head"));
/** Passes for the nth request that mentions a key in this folder. */
const nth = (n, kind, folder) => (request) => mentions(kind)(request).some((key) => key.includes(folder)) && --n === 0;

const many = (value, length = 500) => Array.from({ length }, (_, at) => new Key(`${APP}/${at}`, value));
const tally = async (kdb) => {
  const counts = {};
  for (const value of Object.values(await values(kdb))) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
};

const suite = backendSuite(etcd, { mount: (scratch, mountpoint) => scratch.mount(mountpoint, newPrefix().at()) });
for (const { name, run } of suite) test(name, run);

serverScenarios({ isCommit, mounts: () => ({ port: member.port, at: newPrefix().at }) });

test("8 processes count to 800 on three members, with the leader killed halfway", { timeout: 600_000 }, async () => {
  const three = await startEtcd(3);
  onTestFinished(() => three.close());
  let killed;
  await countTo800(await mounted({ backend: "etcd", definition: { endpoints: three.endpoints } }), async () => {
    const states = await Promise.all(three.members.map(({ call }) => call("maintenance/status")));
    killed = three.members[states.findIndex(({ header, leader }) => header.member_id === leader)];
    await killed.daemon.stop("SIGKILL");
  });
  await expect(killed.call("maintenance/status")).rejects.toThrow();
});

test.each([
  ["while it stages", () => nth(3, "put", "@journal"), { old: 300 }],
  ["just before its commit", () => isCommit, { old: 300 }],
  ["just after its commit", () => nth(1, "put", "@keys"), { new: 500 }],
  ["while it folds", () => nth(3, "put", "@keys"), { new: 500 }],
])("a large set whose process is killed %s is all or nothing, and is cleared up", async (_, moment, expected) => {
  const { at, list } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  await direct.kdb.update(APP, (keys) => keys.append(many("old", 299)).append(new Key(`${APP}/gone`, "old")));
  const intercepted = proxy.intercept(moment());
  const { child, ended } = startScript(
    await mounted(at(proxy.port)),
    `await kdb.update(APP, (keys) => {
       keys.cut(APP);
       for (let at = 0; at < 500; at++) keys.append(new Key(APP + "/" + at, "new"));
     });`,
  );
  await intercepted;
  child.kill("SIGKILL");
  await ended;

  expect(await list("@journal")).not.toEqual([]);
  for (const kdb of [direct.kdb, await direct.open()]) expect(await tally(kdb)).toEqual(expected);
  await put(direct.kdb, "next", "later");
  expect(await list("@journal")).toEqual([]);
  expect(await tally(await direct.open())).toEqual({ ...expected, later: 1 });
});

test("a large set that loses a race while it stages starts again, and leaves no journal", async () => {
  const { at, list } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  const { kdb } = await mounted(at(proxy.port));
  const intercepted = proxy.intercept(nth(2, "put", "@journal"));
  const update = kdb.update(APP, (keys) => keys.append(many("new")));
  const request = await intercepted;
  await put(direct.kdb, "theirs", "first");
  await request.deliver().then(request.cutClient);
  await update;
  expect(await tally(direct.kdb)).toEqual({ new: 500, first: 1 });
  expect(await list("@journal")).toEqual([]);
});

test("a large set that another mountpoint fails leaves nothing", async () => {
  const { at, list } = newPrefix();
  let staged;
  const last = {
    name: "last",
    description: "Fails before the commit",
    placements: ["backend"],
    get: (_, { source }) => void (source.location = "zzz://last"),
    set() {},
    async commit() {
      staged = await list("@journal");
      throw new Error("Planned");
    },
  };
  const scratch = await mounted(at(), { plugins: [last] });
  await scratch.mount("system:/last", { backend: "last" });
  await failure(scratch.kdb.update("system:/", (keys) => keys.append([...many("new"), new Key("system:/last")])));
  expect(staged).toHaveLength(5);
  expect(await list("")).toEqual([]);
});

test("whatever the sizes of the sets, a handle that lags behind reads what was written", async () => {
  const step = fc.record({
    from: fc.nat(150),
    count: fc.constantFrom(1, 3, 120, 121),
    length: fc.constantFrom(null, 1, 3000),
    isRead: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 6 }), async (steps) => {
    const scratch = await mounted(newPrefix().at());
    const follower = await scratch.open();
    const expected = {};
    for (const [round, { from, count, length, isRead }] of steps.entries()) {
      await scratch.kdb.update(APP, (keys) => {
        for (let at = from; at < from + count; at++) {
          keys.remove(`${APP}/${at}`);
          delete expected[at];
          if (length !== null) keys.append(new Key(`${APP}/${at}`, (expected[at] = String(round).repeat(length))));
        }
      });
      if (isRead) expect(await values(follower)).toEqual(expected);
    }
    for (const kdb of [follower, await scratch.open()]) expect(await values(kdb)).toEqual(expected);
  });
  await fc.assert(property, { seed: 7, numRuns: 8 });
});

test("the parts of a long value go when it shrinks", async () => {
  const { at, list } = newPrefix();
  const scratch = await mounted(at());
  // The record of this one fills exactly one part.
  const exact = "x".repeat((512 << 10) - '{"value":""}'.length);
  for (const [value, parts] of [
    ["x".repeat(2 << 20), 5],
    [exact, 1],
    [`${exact}x`, 2],
    ["x", 1],
  ]) {
    await put(scratch.kdb, "a", value);
    expect(await list("@keys")).toHaveLength(parts);
    expect((await values(await scratch.open())).a === value).toBe(true);
  }
});

test.each([
  ["sees none of a set", () => undefined, { old: 500 }],
  ["starts again after a compaction", compact, { new: 500 }],
])("a read %s between its pages", async (_, afterwards, expected) => {
  const { at } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  await direct.kdb.update(APP, (keys) => keys.append(many("old")));
  const intercepted = proxy.intercept(nth(2, "range", "@keys"));
  const read = tally((await mounted(at(proxy.port))).kdb);
  const page = await intercepted;
  await direct.kdb.update(APP, (keys) => keys.append(many("new")));
  await afterwards();
  page.cutClient();
  expect(await read).toEqual(expected);
});

test("a watch takes a small change from its event, and asks for nothing", async () => {
  const { at } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  let seen;
  await (await mounted(at(proxy.port))).kdb.watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
  // The first changes may overlap with the reads that follow a subscription.
  let round = 0;
  await eventually(async () => {
    const { sent } = proxy;
    const a = String(++round);
    await put(direct.kdb, "a", a);
    await eventually(() => expect(seen).toEqual({ a }));
    expect(proxy.sent).toBe(sent);
  });
});

test("a watch goes on after a compaction, also one that it slept through", async () => {
  const { at } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  let seen;
  await (await mounted(at(proxy.port))).kdb.watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
  for (const value of ["awake", "asleep"]) {
    proxy.isDown = value === "asleep";
    if (proxy.isDown) proxy.cut();
    await compact();
    await put(direct.kdb, "a", value);
    await compact();
    proxy.isDown = false;
    await eventually(() => expect(seen).toEqual({ a: value }));
  }
});

test.each([
  ["is found in etcd's history", () => undefined, undefined],
  ["is reported as unknown after a compaction", compact, expect.stringMatching(/not known/)],
])("a lost commit that has left the log %s", async (_, afterwards, outcome) => {
  const { at, prefix } = newPrefix();
  const proxy = await startProxy(member.port);
  const direct = await mounted(at());
  const intercepted = proxy.intercept(isCommit);
  const update = increment((await mounted(at(proxy.port))).kdb).then(
    () => undefined,
    ({ message }) => message,
  );
  const commit = await intercepted;
  await commit.deliver();
  await increment(direct.kdb);
  await member.call("kv/deleterange", { key: btoa(`${prefix}/@log/`), range_end: btoa(`${prefix}/@log0`) });
  await afterwards();
  commit.cutClient();
  expect(await update).toEqual(outcome);
  expect(await values(direct.kdb)).toEqual({ n: "2" });
});

test("the log stays bounded, and a handle that is further behind reads everything", async () => {
  const { at, list, overwrite } = newPrefix();
  const scratch = await mounted(at());
  await put(scratch.kdb, "a", "1");
  await overwrite("@head", '{"version":1,"sequence":1000,"id":"later"}');
  await put(await scratch.open(), "b", "1");
  expect(await list("@log")).toEqual(["@log/0000000000001001"]);
  expect(await values(scratch.kdb)).toEqual({ a: "1", b: "1" });
});

test("a handle notices that the prefix was removed and written again", async () => {
  const { at, range } = newPrefix();
  const scratch = await mounted(at());
  await put(scratch.kdb, "old", "1");
  await member.call("kv/deleterange", range);
  const other = await scratch.open();
  for (const name of ["a", "b"]) await put(other, name, "1");
  expect(await values(scratch.kdb)).toEqual({ a: "1", b: "1" });
});

test("keys of version 1 are read and written", async () => {
  const { at, overwrite } = newPrefix();
  const sample = JSON.parse(readFileSync(`${import.meta.dirname}/fixtures/version-1.json`, "utf8"));
  for (const [key, value] of Object.entries(sample)) await overwrite(key, Buffer.from(value).toString("latin1"));
  await expectSample(await mounted(at()), APP);
});

test("a newer layout and a foreign key are refused by name", async () => {
  const { at, overwrite } = newPrefix();
  const scratch = await mounted(at());
  await put(scratch.kdb, "a", "1");
  const keys = (await scratch.kdb.get(APP)).append(new Key(`${APP}/a`, "2"));
  await overwrite("@keys/b", "s3cret");
  const { message } = await failure(values(await scratch.open()));
  expect(message).toMatch(/"@keys\/b" below the prefix was not written by Elektra/);
  expect(message).not.toContain("s3cret");

  await overwrite("@head", '{"version":2}');
  const refusal = { code: "C01200", message: expect.stringMatching(/layout 2.*Update Elektra/) };
  expect(await failure(scratch.kdb.set(keys, APP))).toMatchObject(refusal);
  expect(await failure(values(scratch.kdb))).toMatchObject(refusal);
});

test("the command mounts several members, and passes over one that is down", async () => {
  const { prefix } = newPrefix();
  const dead = await startProxy(member.port);
  dead.isDown = true;
  const address = `etcd://127.0.0.1:${dead.port},127.0.0.1:${member.port}${prefix}`;
  const { ok } = await shell();
  await ok(`kdb mount ${address} system:/app; kdb set -q system:/app/port 80`);
  expect(await ok("kdb get /app/port; kdb file system:/app")).toBe(`80\n${address}`);
  const { kvs } = await member.call("kv/range", { key: btoa(`${prefix}/@keys/port`) });
  expect(atob(kvs[0].value)).toBe('{"value":"80"}');
});
