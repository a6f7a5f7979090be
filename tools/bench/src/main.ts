import { applications } from "./applications.js";
import { fleet } from "./fleet.js";
import { formats } from "./formats.js";
import { cache, mmapstorage } from "./large-files.js";
import { library } from "./library.js";
import { spec } from "./spec.js";
import { startUp } from "./start-up.js";

const BENCHMARKS = { "start-up": startUp, applications, library, mmapstorage, cache, spec, formats, fleet };
const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined)
  throw new Error(`There is no benchmark ${unknown}. Choose from ${Object.keys(BENCHMARKS).join(", ")}`);

for (const [name, run] of Object.entries(BENCHMARKS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  console.log(name);
  console.table(await run());
}
