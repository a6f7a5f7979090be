import { ElektraError, Key, type KeyName } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { EXIT, Failure, UsageError } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import type { Session } from "../session.js";

const TEXTS = ["value", "", " spaces ", "two\nlines", "tab\t", "\"quotes'", "back\\slash", "#;//=:[]{}<>&,"];
const LETTERS = ["äöüß", "€", "漢字", "🔑"];
const BYTES = [[1], [0], [0, 255, 10, 13], Array.from({ length: 256 }, (_, byte) => byte)];

/** The keys that each test stores, one at a time. */
const TESTS = new Map<string, (root: KeyName) => Key[]>([
  ["basic", (root) => [new Key(root.child("basic"), "value"), new Key(root.join("basic/nested"), "value")]],
  ["string", (root) => TEXTS.map((text) => new Key(root.child("string"), text))],
  ["umlauts", (root) => LETTERS.map((text) => new Key(root.child("umlauts"), text))],
  [
    "binary",
    (root) =>
      [null, ...BYTES.map((bytes) => Uint8Array.from(bytes))].map((value) => new Key(root.child("binary"), value)),
  ],
  [
    "naming",
    (root) =>
      [...TEXTS, ...LETTERS, "a/b", "a.b", "..", "%"].map((part) => new Key(root.child("naming").child(part), "value")),
  ],
  ["meta", (root) => [...TEXTS, ...LETTERS].map((text) => new Key(root.child("meta"), "value", { note: text }))],
]);

export const help: Help = {
  summary: "Find out which names, values and metadata a mountpoint can hold",
  details: `The tests are ${[...TESTS.keys()].join(", ")}. They store keys below NAME, which must have none, and remove them.\nExits with 11 if a key could not be stored or came back changed.`,
  examples: {
    "Check that the default files hold any text": "kdb test user:/tests basic string",
  },
  choices: { TEST: [...TESTS.keys()] },
};

export const command: Command = {
  usage: "NAME [TEST...]",
  options: ["quiet", "json", ...FILE_OPTIONS],

  async run(session, [text = "", ...chosen]) {
    const root = session.storedName(text);
    const unknown = chosen.find((name) => !TESTS.has(name));
    if (unknown !== undefined)
      throw new UsageError(`There is no test ${unknown}. The tests are ${[...TESTS.keys()].join(", ")}`);
    if ((await session.database.get({ parents: [root] })).size > 0) {
      throw new Failure(
        EXIT.failed,
        `There are keys at or below ${root.toString()}, which the tests would remove. Choose another name`,
      );
    }
    const trials = [...TESTS]
      .filter(([test]) => chosen.length === 0 || chosen.includes(test))
      .flatMap(([test, keysOf]) => keysOf(root).map((key) => ({ test, key })));
    const { options, output } = session;
    const failures: { test: string; message: string }[] = [];
    await output.during("Testing", async () => {
      for (const [done, { test, key }] of trials.entries()) {
        const message = await output.during(`Test ${done + 1} of ${trials.length}`, () =>
          roundTrip(session, root, key),
        );
        if (message === undefined) continue;
        failures.push({ test, message });
        if (!options.json) output.complain(`${test}: ${message}`);
      }
    });
    if (options.json) output.json({ count: trials.length, failures });
    else output.say(`Test results: ${trials.length} test(s) done, ${failures.length} error(s)`);
    return failures.length > 0 ? 11 : 0;
  },
};

async function roundTrip({ database }: Session, root: KeyName, key: Key): Promise<string | undefined> {
  const scope = { parents: [root] };
  try {
    await database.update(scope, (keys) => keys.append(key));
  } catch (error) {
    // A refusal is a result. A disk or a server that fails is not.
    if (error instanceof ElektraError && error.code.startsWith("C03")) return error.message.split("\n")[0];
    throw error;
  }
  const { result: found } = await database.update(scope, (keys) => keys.cut(root).lookup(key.name));
  const bare = (each: Key): Key =>
    new Key(
      each.name,
      each.value,
      key.metaEntries().map(([entry]) => [entry, each.getMeta(entry) ?? "absent"] as const),
    );
  return found && bare(found).equals(key) ? undefined : `${key.name.toString()} came back changed`;
}
