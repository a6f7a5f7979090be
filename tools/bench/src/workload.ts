import { Key, KeySet } from "@elektra/core";
import { Kdb } from "@elektra/kdb";

// One run of the library workload, in a process of its own. Prints its figures as JSON. The steps are workload.c's.

const count = Number(process.argv[2]);
const figures: Record<string, number> = {};

async function time<T>(step: string, work: () => T | Promise<T>): Promise<T> {
  const start = performance.now();
  const result = await work();
  figures[step] = performance.now() - start;
  return result;
}

function lookUp(keys: KeySet, names: readonly string[]): void {
  for (let i = 0; i < 1_000_000; i++) if (!keys.lookup(names[i % count] as string)) throw new Error("A key is missing");
}

async function buildAndStore(): Promise<void> {
  const order = Array.from({ length: count }, (_, i) => (i * 7919) % count);
  const names = order.map((j) => ["user:/bench", `section${Math.floor(j / 100)}`, `key${j % 100}`].join("/"));
  const values = order.map((j) => `value ${j}`);
  const built = await time("build", () => {
    const keys = new KeySet();
    for (let i = 0; i < count; i++) keys.append(new Key(names[i] as string, values[i]));
    // Asking for the size makes the set sort itself.
    if (keys.size !== count) throw new Error("A key is missing");
    return keys;
  });
  await time("lookup-1M", () => {
    lookUp(built, names);
  });
  const paths = names.map((name) => name.slice("user:".length));
  await time("cascading-1M", () => {
    lookUp(built, paths);
  });

  const kdb = await Kdb.open();
  const keys = (await kdb.get("user:/bench")).append(built);
  await time("set-all", () => kdb.set(keys, "user:/bench"));
  await kdb.close();
}

async function readAndChange(): Promise<void> {
  const kdb = await time("open-get", async () => {
    const opened = await Kdb.open();
    if ((await opened.get("user:/bench")).size !== count) throw new Error("A key is missing");
    return opened;
  });
  const keys = await time("get-unchanged", () => kdb.get("user:/bench"));
  keys.append(new Key("user:/bench/section0/key0", "changed"));
  await time("set-one", () => kdb.set(keys, "user:/bench"));
  await kdb.close();
}

await buildAndStore();
await readAndChange();
figures["total"] = Object.values(figures).reduce((sum, ms) => sum + ms);
figures["megabytes"] = (process.resourceUsage().maxRSS - Number(process.argv[3])) / 1024;
console.log(JSON.stringify(figures));
