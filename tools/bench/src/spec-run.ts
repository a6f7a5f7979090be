import { Key } from "@elektra/core";
import { Kdb } from "@elektra/kdb";

// Applies a specification of 1,000 keys, in a process of its own. Prints its figures as JSON.

const count = Number(process.argv[2]);
const SECTIONS = 100;
const FIELDS = 10;
const RULES: readonly Record<string, string>[] = [
  { type: "long", "check/range": "0-1000000" },
  { "check/validation": "^[0-9]+$" },
  { "check/length/max": "20", default: "0" },
  { type: "unsigned_long", require: "" },
  { description: "Has no rule" },
];

const writer = await Kdb.open();
await writer.update("/bench", (keys) => {
  for (let i = 0; i < SECTIONS * FIELDS; i++)
    keys.append(
      new Key(`spec:/bench/section${i % SECTIONS}/_/field${Math.floor(i / SECTIONS)}`, "", RULES[i % RULES.length]),
    );
  for (let i = 0; i < count; i++) {
    const item = Math.floor(i / FIELDS);
    keys.append(new Key(`user:/bench/section${item % SECTIONS}/item${item}/field${i % FIELDS}`, String(i)));
  }
});
await writer.close();
globalThis.gc?.();

const kdb = await Kdb.open({
  onWarning(warning) {
    throw warning;
  },
});
const start = performance.now();
const keys = await kdb.get("/bench");
const read = performance.now();
if (keys.lookup("/bench/section0/item0/field0")?.getMeta("type") !== "long") throw new Error("A rule is not applied");
await kdb.set(keys.append(new Key("user:/bench/section0/item0/field0", "1")), "/bench");
console.log(JSON.stringify({ get: read - start, set: performance.now() - read }));
await kdb.close();
