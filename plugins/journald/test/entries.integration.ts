import { Key, KeySet } from "@elektra/core";
import journald from "@elektra/plugin-journald";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";
import { datagramSocket } from "../../syslog/test/datagrams.js";

/** The fields that the journal takes from a datagram. It skips a line whose name is invalid, if that has an `=`. */
function fieldsOf(datagram) {
  expect(datagram).toMatch(/^(?:[^\n=]+=[^\n]*\n)+$/);
  return Array.from(datagram.matchAll(/^([A-Z][A-Z\d_]*)=(.*)$/gm), ([, name, value]) => [name, value]);
}

async function database(contract) {
  const scratch = await scratchDatabase({ plugins: [journald], contract });
  onTestFinished(() => scratch.close());
  return scratch;
}

test("writes one entry for a commit, with no value, and none for a failed set", async () => {
  const { socket, take } = await datagramSocket();
  const { kdb, mount, warnings } = await database();
  await mount("user:/app", { path: "app.ecf", plugins: ["journald", "error"], config: { socket } });
  const set = (...added) => kdb.update("user:/app", (keys) => keys.append(added));
  await expect(set(new Key("user:/app/bad", "", { "trigger/error": "C03200" }))).rejects.toThrow();
  await set(new Key("user:/app/a", "hunter2"), new Key("user:/app/b"));
  const datagrams = await take();
  expect(datagrams.map((datagram) => Object.fromEntries(fieldsOf(datagram)))).toMatchObject([
    {
      MESSAGE: "committed configuration user:/app with 2 keys",
      MESSAGE_ID: "fc65eab25c18463f97e4f9b61ea31eae",
      PRIORITY: "5",
      SYSLOG_IDENTIFIER: "elektra",
      SYSLOG_PID: String(process.pid),
    },
  ]);
  expect(datagrams[0]).not.toContain("hunter2");
  expect(warnings).toEqual([]);
});

test.each([
  ["line breaks", "a\nPRIORITY=0\n\nMESSAGE=forged"],
  ["great length", `${"€".repeat(70_000)}\nPRIORITY=0`],
])("as a global plugin, a name with %s forges no field", async (_, name) => {
  const { socket, take } = await datagramSocket();
  const { kdb } = await database(new KeySet([new Key("system:/elektra/contract/mountglobal/journald/socket", socket)]));
  await kdb.update(`user:/${name}`, (keys) => keys.append(new Key(`user:/${name}`)));
  const entries = (await take()).map(fieldsOf);
  expect(entries.map((fields) => fields.filter(([field]) => ["MESSAGE", "PRIORITY"].includes(field)))).toEqual([
    [
      ["MESSAGE", expect.stringMatching(/^committed configuration user:/)],
      ["PRIORITY", "5"],
    ],
  ]);
});

test("log/get logs a get, and works beside syslog", async () => {
  const { socket, take } = await datagramSocket();
  const { kdb, mount } = await database();
  await mount("user:/app", { path: "app.ecf", plugins: ["journald", "syslog"], config: { socket, "log/get": "1" } });
  await kdb.get("user:/app");
  expect(
    (await take()).map((datagram) => /(MESSAGE=|: )loading configuration user:\/app$/m.exec(datagram)?.[1]).sort(),
  ).toEqual([": ", "MESSAGE="]);
});
