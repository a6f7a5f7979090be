import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, median, rounded, timeInTurns } from "./measure.js";

const ROUNDS = 41;
const READS = 1_000_000;

const numbered = <T>(prefix: string, count: number, value: (at: number) => T): Record<string, T> =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}`, value(at)]));

/** The source of an object with 20 sections of 10 members, half of them numbers. */
function tree(number: string, text: string, object = (members: string): string => `{${members}}`): string {
  const members = (entries: Record<string, string>): string =>
    object(
      Object.entries(entries)
        .map((entry) => entry.join(":"))
        .join(),
    );
  return members(numbered("section", 20, () => members(numbered("key", 10, (at) => (at % 2 === 0 ? number : text)))));
}

const ZOD = `import { z } from "zod"; const schema = ${tree("z.number()", "z.string()", (members) => `z.object({${members}})`)};`;
const JSON_SCHEMA = tree('{type:"number"}', '{type:"string"}', (members) => `{type:"object",properties:{${members}}}`);

/** Each loads config/default.json, validates it if its library can, and leaves a function `read`. */
const PROGRAMS: Readonly<Record<string, string>> = {
  "zod alone.mjs": `${ZOD} const value = schema.parse(${tree("4", '"a"')}); const read = () => value.section7.key4;`,
  "elektra.mjs": `${ZOD} import { openConfig } from "@elektra/highlevel";
    const config = await openConfig("/sw/bench", { schema, file: "./config/default.json", env: "BENCH" });
    const read = () => config.value.section7.key4;`,
  "convict.cjs": `const config = require("convict")(${tree('{format:"int",default:0}', '{format:String,default:""}')});
    config.loadFile("config/default.json").validate({ allowed: "strict" }); const read = () => config.get("section7.key4");`,
  "node-config.cjs": `const config = require("config"); const read = () => config.get("section7.key4");`,
  "c12.mjs": `import { loadConfig } from "c12"; const { config } = await loadConfig({ configFile: "config/default.json" });
    const read = () => config.section7.key4;`,
  "conf.mjs": `import Conf from "conf"; const schema = ${JSON_SCHEMA}.properties;
    const config = new Conf({ cwd: process.cwd() + "/config", configName: "default", schema }); const read = () => config.get("section7.key4");`,
};

/** With an argument, it prints how many nanoseconds a read takes. conf reads its file each time, so it gets fewer. */
const ENDING = `
  if (read() !== 4) throw new Error("The value is wrong");
  if (process.argv[2]) {
    const start = performance.now();
    let count = 0;
    for (let sum = 0; count < ${READS} && (count % 100 > 0 || performance.now() - start < 500); count++) if ((sum += read()) < 0) break;
    console.log(((performance.now() - start) * 1e6) / count);
  }`;

/** Starting a program that loads 200 keys, and reading one of them. The schema library's own cost is taken off ours. */
export function applications(): object[] {
  return inScratch((cwd, env) => {
    symlinkSync(join(import.meta.dirname, "../node_modules"), join(cwd, "node_modules"));
    mkdirSync(join(cwd, "config"));
    const values = numbered("section", 20, () => numbered("key", 10, (at) => (at % 2 === 0 ? at : `value ${at}`)));
    writeFileSync(join(cwd, "config/default.json"), JSON.stringify(values, undefined, 2));
    for (const [file, source] of Object.entries(PROGRAMS)) writeFileSync(join(cwd, file), source + ENDING);
    const node = (...args: string[]): string => execFileSync(process.execPath, args, { cwd, env, encoding: "utf8" });

    const files = Object.keys(PROGRAMS);
    const [bare = NaN, ...times] = timeInTurns(
      [(): string => node("-e", "0"), ...files.map((file) => (): string => node(file))],
      ROUNDS,
    );
    const rows = files.map((file, at) => ({
      program: file.slice(0, -4),
      "start (ms)": rounded(times[at] ?? NaN),
      "read (ns)": rounded(median([1, 2, 3].map(() => Number(node(file, "read"))))),
    }));
    const [zod = NaN, ours = NaN] = times;
    return [
      { program: "node -e 0", "start (ms)": rounded(bare) },
      ...rows,
      { program: "elektra without zod's share", "start (ms)": rounded(ours - zod + bare) },
    ];
  });
}
