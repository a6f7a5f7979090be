import { join } from "node:path";
import { Key, KeySet } from "@elektra/core";
import dbus from "@elektra/plugin-dbus";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { privateBus, run } from "./private-bus.js";

const add =
  (...names) =>
  (keys) =>
    keys.append(names.map((name) => new Key(name, "1")));

async function database(options) {
  const scratch = await scratchDatabase({ plugins: [dbus], ...options });
  onTestFinished(() => scratch.close());
  return scratch;
}

async function mounted(config) {
  const bus = await privateBus();
  const scratch = await database();
  const addresses = { "address/session": `unix:abstract=unused;${bus.address},guid=0`, "address/system": "" };
  await scratch.mount("user:/app", {
    path: "app.ecf",
    plugins: ["dbus", "error"],
    config: { ...addresses, ...config },
  });
  return { ...scratch, bus, saw: await bus.monitor() };
}

test("dbus-monitor sees a signal for each key of a commit, and none for a failed set", async () => {
  const { kdb, saw, warnings } = await mounted();
  await kdb.update("user:/app", add("user:/app/a", "user:/app/b\n🔑"));
  const bad = new Key("user:/app/bad", "", { "trigger/error": "C03200" });
  await expect(kdb.update("user:/app", (keys) => keys.append(bad))).rejects.toMatchObject({ code: "C03200" });
  await kdb.update("user:/app", (keys) => {
    keys.remove("user:/app/a");
    keys.append([new Key("user:/app/b\n🔑", "2"), new Key("user:/app/c")]);
  });
  await saw([
    "KeyAdded user:/app/a",
    "KeyAdded user:/app/b\n🔑",
    "KeyAdded user:/app/c",
    "KeyChanged user:/app/b\n🔑",
    "KeyDeleted user:/app/a",
  ]);
  expect(warnings).toEqual([]);
});

test("with announce=once there is one signal, also after the bus has restarted", async () => {
  const { kdb, bus, saw } = await mounted({ announce: "once" });
  await kdb.update("user:/app", add("user:/app/a", "user:/app/b"));
  await saw(["Commit user:/app"]);
  await bus.stop();
  await bus.start();
  const sawLater = await bus.monitor();
  await kdb.update("user:/app", add("user:/app/c"));
  await sawLater(["Commit user:/app"]);
});

test("as a global plugin it tells each bus of its own namespace, even if the other is down", async () => {
  const [session, system] = [await privateBus(), await privateBus()];
  const config = { announce: "once", "address/session": session.address, "address/system": system.address };
  const contract = new KeySet(
    Object.entries(config).map(([name, value]) => new Key(`system:/elektra/contract/mountglobal/dbus/${name}`, value)),
  );
  const { kdb, warnings } = await database({ contract });
  const [sawSession, sawSystem] = [await session.monitor(), await system.monitor()];
  await kdb.update("/app", add("user:/app/a", "system:/app/a", "dir:/app/a"));
  await sawSession(["Commit user:/app"]);
  await session.stop();
  await kdb.update("/app/b", add("user:/app/b", "system:/app/b"));
  await sawSystem(["Commit system:/app", "Commit system:/app/b"]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("session bus") }]);
});

test("as a notifier it makes kdb set deliver before it exits, to the bus of the environment", async () => {
  const bus = await privateBus();
  const { env, paths } = await database();
  const buses = { DBUS_SESSION_BUS_ADDRESS: bus.address, DBUS_SYSTEM_BUS_ADDRESS: bus.address };
  const command = join(import.meta.dirname, "../../../tools/kdb/dist/kdb.cjs");
  const kdb = (...args) => run(process.execPath, [command, ...args], { env: { ...env, ...buses }, cwd: paths.dir });
  await kdb("set", "system:/elektra/hook/notification/send/plugins/#0", "dbus");
  const saw = await bus.monitor();
  expect((await kdb("set", "user:/app/a", "1")).stderr).toBe("");
  await saw(["KeyAdded user:/app/a"]);
});

test("a program that has sent signals ends without closing the database", async () => {
  const { env, saw } = await mounted();
  const script = `import { Key } from "@elektra/core"; import { Kdb } from "@elektra/kdb";
    await (await Kdb.open()).update("user:/app", (keys) => keys.append(new Key("user:/app/a")));`;
  await run(process.execPath, ["--input-type=module", "-e", script], { env, cwd: import.meta.dirname });
  await saw(["KeyAdded user:/app/a"]);
});
