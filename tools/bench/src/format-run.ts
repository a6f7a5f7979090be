import { writeFileSync } from "node:fs";
import { KeyName } from "@elektra/core";
import { Kdb } from "@elektra/kdb";
import { addMount, databaseOf, planMount } from "@elektra/kdb/internal";
import { SUBJECTS } from "./format-subjects.js";
import { median } from "./measure.js";

// Measures one format at one size, in a process of its own. Prints the medians as JSON.

const [format = "", megabytes = "1", rounds = "1"] = process.argv.slice(2);
const subject = SUBJECTS[format];
if (!subject) throw new Error(`There is no subject ${format}`);

const sections: string[] = [];
for (let size = 0; size < Number(megabytes) * 1e6; size += sections.at(-1)?.length ?? 0)
  sections.push(subject.section(sections.length));
const text = subject.join(sections);
const parent = KeyName.parse("user:/bench");

const setUp = await Kdb.open();
const request = { mountpoint: parent, path: "./file", resolver: "resolver", plugins: [{ name: format }] };
await addMount(databaseOf(setUp), await planMount(request, databaseOf(setUp).environment));
await setUp.close();

/** With a new handle, so that nothing is remembered: read, edit, read back, sync and rename. */
async function changeOneKey(): Promise<void> {
  const kdb = await Kdb.open();
  await kdb.update(parent, (keys) => {
    const key = keys.lookup(parent.join(`service${sections.length >> 1}/host`));
    if (!key) throw new Error("The key is missing");
    key.value = "changed.example.org";
  });
  await kdb.close();
}

const steps = Object.entries({ change: changeOneKey, ...(megabytes === "1" && (await subject.parsers())) });
const times = steps.map((): number[] => []);
for (let round = 0; round < Number(rounds); round++) {
  writeFileSync("file", text);
  for (const [index, [, step]] of steps.entries()) {
    // Otherwise one step would pay for collecting the garbage of the step before.
    globalThis.gc?.();
    const start = performance.now();
    await (step as (input: string) => unknown)(text);
    times[index]?.push(performance.now() - start);
  }
}
console.log(JSON.stringify(Object.fromEntries(steps.map(([name], index) => [name, median(times[index] ?? [])]))));
