import { Key, KeyName, KeySet } from "@elektra/core";
import syslog from "@elektra/plugin-syslog";
import { scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { datagramSocket } from "./datagrams.js";

const HEADER = new RegExp(String.raw`^<13>\w{3} [ \d]\d [\d:]{8} elektra\[${process.pid}\]: `);

describe.each(["mounted", "global"])("%s", (use) => {
  async function setUp(options = {}) {
    const { socket, take, stop } = await datagramSocket();
    const config = { socket, ...options };
    const settings = Object.entries(config).map(
      ([name, value]) => new Key(`system:/elektra/contract/mountglobal/syslog/${name}`, value),
    );
    const scratch = await scratchDatabase({
      plugins: [syslog],
      contract: new KeySet(use === "global" ? settings : []),
    });
    onTestFinished(() => scratch.close());
    await scratch.mount("user:/app", {
      path: "app.ecf",
      plugins: use === "global" ? ["error"] : ["error", "syslog"],
      config,
    });
    await take();
    const logged = async () =>
      (await take()).map((datagram) => (expect(datagram).toMatch(HEADER), datagram.replace(HEADER, "")));
    const set = (...added) => scratch.kdb.update("user:/app", (keys) => keys.append(added));
    return { ...scratch, logged, set, stop };
  }

  test("logs each change and then the commit, and nothing for a get or a failed set", async () => {
    const { kdb, set, logged, warnings } = await setUp();
    await set(
      new Key("user:/app/a", "1"),
      new Key("user:/app/b", "1"),
      new Key("user:/app/c", Uint8Array.of(0)),
      new Key("user:/app/d", null),
    );
    expect(await logged()).toEqual([
      `change user:/app/a to 1`,
      `change user:/app/b to 1`,
      `change user:/app/c to (binary)`,
      `change user:/app/d to (null)`,
      "committed configuration user:/app with 4 keys (4 changed)",
    ]);
    await expect(set(new Key("user:/app/bad", "", { "trigger/error": "C03200" }))).rejects.toThrow();
    await kdb.update("user:/app", (keys) => keys.remove("user:/app/a"));
    expect(await logged()).toEqual(["remove user:/app/a", "committed configuration user:/app with 3 keys (1 changed)"]);
    expect(warnings).toEqual([]);
  });

  test("logs no secret, whether its own mark, an earlier one or a specification says so", async () => {
    const { kdb, set, logged } = await setUp();
    await kdb.update("spec:/app", (keys) => keys.append(new Key("spec:/app/specified", "", { secret: "1" })));
    await logged();
    for (const meta of [{ secret: "1" }, {}])
      await set(new Key("user:/app/own", "hunter2", meta), new Key("user:/app/specified", `hunter2 ${meta.secret}`));
    const lines = await logged();
    expect(lines).toHaveLength(6);
    expect(lines.join("\n")).not.toContain("hunter2");
  });

  test("no name or value, however long, makes a line of its own", async () => {
    const { set, logged } = await setUp();
    const unit = fc.constantFrom("\n", "\r", "\x1b", "\x85", "\u2028", "<0>", "€".repeat(3000), "🔑", "%n");
    const text = fc.string({ unit, minLength: 1, maxLength: 6 });
    let count = 0;
    const property = fc.asyncProperty(text, text, async (name, value) => {
      await set(new Key(KeyName.parse(`user:/app/${count++}`).child(name), `\0${value}`));
      expect(await logged()).toEqual([
        expect.stringMatching(/^change [^\p{Cc}\u2028]+ to (?:\\u0000|\(not)[^\p{Cc}\u2028]+$/u),
        expect.stringMatching(/^committed /),
      ]);
    });
    await fc.assert(property, { seed: 7, numRuns: 15 });
  });

  test("log/get logs a get, which succeeds without the log too", async () => {
    const { open, logged, stop, warnings } = await setUp({ "log/get": "1" });
    await (await open()).get("user:/app");
    expect(await logged()).toEqual(["loading configuration user:/app"]);
    await stop();
    await (await open()).get("user:/app");
    expect(warnings).toMatchObject([
      { module: "syslog", message: expect.stringContaining("Check that syslog listens") },
    ]);
  });
});
