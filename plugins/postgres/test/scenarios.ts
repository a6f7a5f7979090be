import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { Key } from "@elektra/core";
import { scratchDatabase, valuesOf } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { startProxy } from "./proxy.js";

// What holds for PostgreSQL and etcd alike. The tests of both use it.

export const APP = "system:/app";
const PATIENCE = { timeout: 30_000, interval: 20 };

export const put = (kdb, path, value) => kdb.update(APP, (keys) => keys.append(new Key(`${APP}/${path}`, value)));
export const values = async (kdb) => valuesOf(await kdb.get(APP), APP);
export const eventually = (check) => vi.waitFor(check, PATIENCE);
export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("It should have failed"),
    (error) => error,
  );
export const increment = (kdb) =>
  kdb.update(APP, (keys) => keys.append(new Key(`${APP}/n`, String(Number(keys.lookup(`${APP}/n`)?.text ?? 0) + 1))));

/** A scratch database with the mount at APP. */
export async function mounted(mount, options) {
  const scratch = await scratchDatabase(options);
  onTestFinished(() => scratch.close());
  return { ...scratch, location: await scratch.mount(APP, mount) };
}

/** Runs a module in a new process, in which `kdb`, `Key` and `APP` are defined. */
export function startScript(scratch, code, env = {}) {
  const prelude = `import { Key } from "@elektra/core"; import { Kdb } from "@elektra/kdb";
    const APP = "${APP}"; const kdb = await Kdb.open();`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", prelude + code], {
    cwd: import.meta.dirname,
    env: { ...scratch.env, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([text(child.stderr), once(child, "close")]).then(([stderr, [code]]) => ({ code, stderr }));
  return { child, ended, lines: createInterface({ input: child.stdout }) };
}

/**
 * 8 processes increment one counter 100 times each, and each also counts its own. A process repeats an update only
 * if its error matches `harmless`.
 */
export async function countTo800(scratch, halfway, harmless = /^$/) {
  const code = `
    const add = (keys, name) => keys.append(new Key(name, String(Number(keys.lookup(name)?.text ?? 0) + 1)));
    for (let done = 0, failed = 0; done < 100; ) {
      try {
        await kdb.update(APP, (keys) => add(add(keys, APP + "/n"), APP + "/" + process.env.ID));
        console.log(++done);
      } catch (error) {
        if (!${harmless}.test(error.message) || ++failed > 600) throw error;
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
    }`;
  const ids = [..."abcdefgh"];
  const scripts = ids.map((ID) => startScript(scratch, code, { ID }));
  let acknowledged = 0;
  let interruption;
  for (const { lines } of scripts) lines.on("line", () => ++acknowledged === 400 && (interruption = halfway()));
  expect(await Promise.all(scripts.map(({ ended }) => ended))).toEqual(ids.map(() => ({ code: 0, stderr: "" })));
  await interruption;
  expect(acknowledged).toBe(800);
  expect(await values(await scratch.open())).toEqual({ n: "800", ...Object.fromEntries(ids.map((id) => [id, "100"])) });
}

/**
 * `mounts()` gives the port of the server, and a function from a port and a timeout to a mount of one new source.
 * `isCommit` tells the request that commits.
 */
export function serverScenarios({ mounts, isCommit }) {
  async function throughProxy(timeout = "10") {
    const { port, at } = await mounts();
    const proxy = await startProxy(port);
    const direct = await mounted(at(port, "10"));
    await increment(direct.kdb);
    return { proxy, direct: direct.kdb, ...(await mounted(at(proxy.port, timeout))) };
  }

  test.each([
    ["the answer is lost", async (commit) => commit.deliver().then(commit.cutClient)],
    ["the request is lost", async (commit) => [commit.cutServer(), commit.cutClient()]],
    ["the connection is cut as the request arrives", async (commit) => [commit.cutClient(), await commit.deliver()]],
    ["no answer ever comes", async (commit) => commit.deliver(), "1"],
  ])("a commit is applied once when %s", async (_, mishap, timeout) => {
    const { proxy, kdb, direct } = await throughProxy(timeout);
    await Promise.all([proxy.intercept(isCommit).then(mishap), increment(kdb)]);
    expect(await values(direct)).toEqual({ n: "2" });
    await increment(kdb);
    expect(await values(direct)).toEqual({ n: "3" });
  });

  test("a commit that is still in flight during its lookup is not applied a second time", async () => {
    const { proxy, kdb, direct } = await throughProxy();
    const intercepted = proxy.intercept(isCommit);
    const update = increment(kdb);
    const commit = await intercepted;
    commit.cutClient();
    await update;
    await increment(direct);
    await commit.deliver();
    expect(await values(direct)).toEqual({ n: "3" });
  });

  test.each([
    ["took effect", "deliver", "3"],
    ["did not take effect", "cutServer", "2"],
  ])("a lost commit that %s is told from another writer's of the same value", async (_, fate, expected) => {
    const { proxy, kdb, direct } = await throughProxy();
    const keys = (await kdb.get(APP)).append(new Key(`${APP}/n`, "2"));
    const intercepted = proxy.intercept(isCommit);
    const outcome = kdb.set(keys, APP).catch((error) => error.code);
    const commit = await intercepted;
    await commit[fate]();
    await increment(direct);
    commit.cutClient();
    expect(await outcome).toBe(fate === "deliver" ? undefined : "C02000");
    expect(await values(direct)).toEqual({ n: expected });
  });

  test("a commit that cannot be looked up says so, and update does not repeat it", async () => {
    const { proxy, kdb, direct } = await throughProxy("0.5");
    void proxy.intercept(isCommit).then(async (commit) => {
      await commit.deliver();
      proxy.isDown = true;
      proxy.cut();
    });
    expect(await failure(increment(kdb))).toMatchObject({
      code: "C01100",
      message: expect.stringMatching(/not known/),
    });
    expect(await values(direct)).toEqual({ n: "2" });
  });

  test("a server that is down fails its own mountpoint only, until it is back", async () => {
    const { proxy, kdb, location } = await throughProxy();
    await values(kdb);
    proxy.isDown = true;
    proxy.cut();
    const error = await failure(values(kdb));
    expect(error).toMatchObject({
      code: "C01100",
      file: location,
      message: expect.stringMatching(/cannot be reached/),
    });
    await kdb.update("system:/other", (keys) => keys.append(new Key("system:/other/a", "1")));
    proxy.isDown = false;
    expect(await values(kdb)).toEqual({ n: "1" });
  });

  test("a server that says nothing runs into the time limit", async () => {
    const { proxy, kdb } = await throughProxy("0.5");
    await values(kdb);
    proxy.silence();
    proxy.isSilent = true;
    for (const _ of ["on an open connection", "on a new one"])
      expect((await failure(values(kdb))).message, _).toMatch(/no answer in 0.5 s/);
  });

  test.each([
    ["was cut", "10", (proxy) => [(proxy.isDown = true), proxy.cut()]],
    ["died silently", "0.5", (proxy) => proxy.silence()],
  ])("a watch reports what changed while its connection %s", async (_, timeout, breakIt) => {
    const { proxy, kdb, direct } = await throughProxy(timeout);
    let seen;
    await kdb.watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
    await put(direct, "n", "before");
    await eventually(() => expect(seen).toEqual({ n: "before" }));
    breakIt(proxy);
    for (const value of ["between", "final"]) await put(direct, "n", value);
    proxy.isDown = false;
    await eventually(() => expect(seen).toEqual({ n: "final" }));
    await put(direct, "n", "after");
    await eventually(() => expect(seen).toEqual({ n: "after" }));
  });

  test("a get in a watch's listener sees a write that the watch has yet to hear of", async () => {
    const { proxy, kdb, direct } = await throughProxy();
    let seen;
    await kdb.watch(APP, async () => void (seen ??= await values(kdb)));
    // By then the watch has subscribed, and has done the read that follows that.
    for (const n of ["one", "two", "three"]) {
      await put(direct, "n", n);
      await eventually(() => expect(seen).toEqual({ n }));
      seen = undefined;
    }
    const release = proxy.holdAnswers();
    for (const value of ["first", "second"]) await put(direct, "n", value);
    await release();
    await eventually(() => expect(seen).toEqual({ n: "second" }));
  });

  test("a get fetches only what has changed, and a set sends only that", async () => {
    const { proxy, kdb, direct } = await throughProxy();
    const many = Array.from({ length: 3000 }, (_, at) => new Key(`${APP}/many/${at}`, "x".repeat(50)));
    await direct.update(APP, (keys) => keys.append(many));
    await values(kdb);
    expect(proxy.received).toBeGreaterThan(150_000);
    proxy.received = proxy.sent = 0;
    await put(direct, "small", "1");
    await put(direct, "large", "y".repeat(10_000));
    await direct.update(APP, (keys) => keys.remove(`${APP}/many/7`));
    await increment(kdb);
    expect(await values(kdb)).toEqual(await values(direct));
    expect(proxy.received).toBeLessThan(25_000);
    expect(proxy.sent).toBeLessThan(10_000);
  });

  test("a commit stays, with a warning, if someone has written before it could be taken back", async () => {
    const { port, at } = await mounts();
    const last = {
      name: "last",
      description: "Writes, and fails in its commit",
      placements: ["backend"],
      get: (_, { source }) => void (source.location = "zzz://last"),
      set() {},
      async commit(_, { phase }) {
        if (phase === "commit") throw await put(await scratch.open(), "theirs", "1").then(() => new Error("Planned"));
      },
    };
    const scratch = await mounted(at(port, "10"), { plugins: [last] });
    await scratch.mount("system:/last", { backend: "last" });
    const both = [new Key(`${APP}/ours`, "1"), new Key("system:/last")];
    await failure(scratch.kdb.update("system:/", (keys) => keys.append(both)));
    expect(await values(scratch.kdb)).toEqual({ ours: "1", theirs: "1" });
    expect(scratch.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/not taken back: someone/)]);
  });

  test("a watch keeps the process alive, and an idle connection does not", async () => {
    const { port, at } = await mounts();
    const scratch = await mounted(at(port, "10"));
    const { ended, lines } = startScript(
      scratch,
      `await kdb.update(APP, (keys) => keys.append(new Key(APP + "/a", "1")));
       const stop = await kdb.watch(APP, () => stop().then(() => console.log("stopped")));
       console.log("watching");`,
    );
    const output = lines[Symbol.asyncIterator]();
    expect((await output.next()).value).toBe("watching");
    await put(scratch.kdb, "a", "2");
    expect((await output.next()).value).toBe("stopped");
    expect(await ended).toEqual({ code: 0, stderr: "" });
  });
}
