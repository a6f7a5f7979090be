import { setTimeout as sleep } from "node:timers/promises";
import { Key } from "@elektra/core";
import type { Kdb } from "@elektra/kdb";
import etcd from "@elektra/plugin-etcd";
import postgres from "@elektra/plugin-postgres";
import { type Scratch, scratchDatabase } from "@elektra/testing";
import { type Engine, etcdEngine, postgresEngine } from "./fleet-engines.js";
import { median } from "./measure.js";

const SIZES = [1000, 100_000];
const SETS = 20;
const WATCHERS = 100;
const WARM_UP = 20;
const ROUNDS = 21;
const QUIET_MS = 50;

const rounded = (figure: number): number => Number(figure.toFixed(1));

/** Prints the server's work for a set, and returns the latency of watches. It starts its own servers. */
export async function fleet(): Promise<object[]> {
  const work: object[] = [];
  const latencies: object[] = [];
  for (const start of [postgresEngine, etcdEngine]) {
    const engine = await start();
    const scratch = await scratchDatabase({ plugins: [etcd, postgres] });
    try {
      latencies.push(await watchLatency(engine, scratch));
      for (const size of SIZES) work.push(await workOfSet(engine, scratch, size));
    } finally {
      await scratch.close();
      await engine.close();
    }
  }
  console.log("The server's work for one update of one key, by its own counters");
  console.table(work);
  console.log(`From the start of a write until the last of ${WATCHERS} watchers has the value`);
  return latencies;
}

async function filled(engine: Engine, scratch: Scratch, name: string, size: number): Promise<string> {
  const parent = `system:/${name}`;
  await scratch.mount(parent, engine.mount(name));
  const keys = Array.from({ length: size }, (_, at) => new Key(`${parent}/${at % 100}/${at}`, `value ${at}`));
  await scratch.kdb.update(parent, (stored) => stored.append(keys));
  return parent;
}

async function put(kdb: Kdb, parent: string, value: string): Promise<void> {
  await kdb.update(parent, (keys) => keys.append(new Key(`${parent}/0/0`, value)));
}

/** Two handles take turns, so each update also has to fetch the other's change. */
async function workOfSet(engine: Engine, scratch: Scratch, size: number): Promise<object> {
  const parent = await filled(engine, scratch, String(size).padStart(6, "0"), size);
  const handles = [scratch.kdb, await scratch.open()];
  for (const [at, kdb] of handles.entries()) await put(kdb, parent, `first ${at}`);
  const before = await engine.work();
  for (let round = 0; round < SETS; round++) await put(handles[round % 2] as Kdb, parent, `round ${round}`);
  const after = Object.entries(await engine.work());
  const each = after.map(([name, total]) => [name, rounded((total - (before[name] ?? 0)) / SETS)] as const);
  return { engine: engine.name, keys: size, ...Object.fromEntries(each) };
}

/** Each watcher has its own handle and connections, as it would on its own machine. */
async function watchLatency(engine: Engine, scratch: Scratch): Promise<object> {
  const parent = await filled(engine, scratch, "watched", 100);
  let onValue: (value: string) => void = () => undefined;
  const watchers: Kdb[] = [];
  for (let count = 0; count < WATCHERS; count++) {
    await engine.bareWatch((value) => {
      onValue(value);
    });
    const kdb = await scratch.open();
    watchers.push(kdb);
    await kdb.watch(parent, ({ changes }) => {
      onValue(changes[0]?.after?.text ?? "");
    });
  }

  const time = async (expected: string, write: (value: string) => Promise<void>): Promise<number> => {
    await sleep(QUIET_MS);
    let seen = 0;
    const seenByAll = new Promise<number>((resolve) => {
      onValue = (value) => {
        if (value === expected && ++seen === WATCHERS) resolve(performance.now());
      };
    });
    const start = performance.now();
    await write(expected);
    return (await seenByAll) - start;
  };
  const bare: number[] = [];
  const ours: number[] = [];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    bare.push(await time(`bare ${round}`, (value) => engine.bareWrite(value)));
    ours.push(await time(`ours ${round}`, (value) => put(scratch.kdb, parent, value)));
  }
  for (const kdb of watchers) await kdb.close();
  const [bareMs, ourMs] = [bare, ours].map((times) => median(times.slice(WARM_UP))) as [number, number];
  return {
    engine: engine.name,
    "bare ms": rounded(bareMs),
    "Elektra ms": rounded(ourMs),
    ratio: rounded(ourMs / bareMs),
  };
}
