import { Key, KeySet } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import dbusrecv from "@elektra/plugin-dbusrecv";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { privateBus, run, WAIT } from "../../dbus/test/private-bus.js";

/** Watches a backend that gives no sign of a change, so that only a notification can reveal one. */
async function watched() {
  const [session, system] = [await privateBus(), await privateBus()];
  const source = { value: "0" };
  const backend = definePlugin({
    name: "memory",
    description: "Serves one key from memory",
    placements: ["backend"],
    get(keys, { phase, parent }) {
      if (phase === "storage") keys.append(new Key(parent, source.value));
    },
  });
  const root = "system:/elektra/contract/mountglobal/dbusrecv/address";
  const contract = new KeySet([new Key(`${root}/session`, session.address), new Key(`${root}/system`, system.address)]);
  const { kdb, mount, close, warnings } = await scratchDatabase({ plugins: [dbusrecv, backend], contract });
  onTestFinished(close);
  await mount("user:/app", { backend: "memory" });
  let seen;
  await kdb.watch("user:/app", ({ keys }) => void (seen = keys.at(0).text));
  /** Changes the source, and expects the watch to find that after `announce`. */
  const change = async (value, announce) => {
    source.value = value;
    await announce();
    await expect.poll(() => seen, WAIT).toBe(value);
  };
  return { session, system, change, warnings };
}

test("each of libelektra's signals wakes the watch, on either bus", async () => {
  const { session, system, change, warnings } = await watched();
  for (const [index, bus] of [session, system].entries()) {
    for (const member of ["Commit", "KeyAdded", "KeyChanged", "KeyDeleted"])
      await change(`${index} ${member}`, () => bus.send(member, "string:user:/app"));
  }
  expect(warnings).toEqual([]);
});

test("warns of an outage, reconnects, and reads what it has missed", async () => {
  const { session, change, warnings } = await watched();
  await change("1", () => session.send("Commit"));
  await session.stop();
  await expect.poll(() => warnings, WAIT).toMatchObject([{ module: "dbusrecv", code: "C01100" }]);
  await change("missed", session.start);
  await change("2", () => session.send("Commit"));
  expect(warnings).toHaveLength(1);
});

test("a signal with a type that the library cannot read does not end the program", async () => {
  const { session, change, warnings } = await watched();
  await change("1", () => session.send("Commit"));
  const signal = ["--object-path", "/org/libelektra/configuration", "--signal", "org.libelektra.Commit", "handle 0"];
  await run("gdbus", ["emit", "--session", ...signal], {
    env: { PATH: process.env.PATH, DBUS_SESSION_BUS_ADDRESS: session.address },
  });
  await expect.poll(() => warnings, WAIT).toHaveLength(1);
  await change("2", () => session.send("Commit"));
});
