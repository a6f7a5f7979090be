import type { Script } from "node:vm";
import { mayAskForHelp } from "./help/flags.js";

// The executable. Compiling the command takes longer than running it, so it loads each chunk with the code that V8
// compiled on an earlier run.

/** A hash of all chunks, filled in by the bundler. V8 itself compares only the length of a source with its cache. */
declare const BUILD_ID: string;

const fs = process.getBuiltinModule("node:fs");

type Wrapper = (module: { exports: unknown }, require: (name: string) => unknown, filename: string) => void;

const loaded = new Map<string, unknown>([["node:fs", fs]]);
/** By the file that their cache is to be in. */
const uncached = new Map<string, Script>();

function readCache(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** A cache holds the functions that have run, so it is made at the end of a run that went well. */
function saveCaches(exitCode: number): void {
  try {
    for (const [file, script] of exitCode === 0 ? uncached : []) {
      fs.writeFileSync(`${file}.${process.pid}`, script.createCachedData(), { flag: "wx", mode: 0o644, flush: true });
      fs.renameSync(`${file}.${process.pid}`, file);
    }
  } catch {
    // Whoever may not write to the installation only starts more slowly.
  }
}

function load(name: string): unknown {
  if (!loaded.has(name)) loaded.set(name, name.startsWith("./") ? runChunk(name) : process.getBuiltinModule(name));
  return loaded.get(name);
}

function runChunk(name: string): unknown {
  const filename = __dirname + name.slice(1);
  // Work on one file runs other code than work on the database does.
  const cacheFile = `${filename}.${BUILD_ID}.${process.version}${process.argv.includes("--file") ? ".file" : ""}.cache`;
  const cachedData = readCache(cacheFile);
  // With an encoding, Node would read it in small pieces.
  const source = fs.readFileSync(filename).toString();
  const script = new (process.getBuiltinModule("node:vm").Script)(source, { filename, cachedData });
  if (!cachedData && uncached.set(cacheFile, script).size === 1) process.once("exit", saveCaches);
  const module = { exports: {} };
  (script.runInThisContext() as Wrapper)(module, load, filename);
  return module.exports;
}

const isPlainGet = process.argv[2] === "get" && !process.argv.some(mayAskForHelp);

// Cached code cannot use import(), so it borrows ours.
(
  load(isPlainGet ? "./chunks/main-get.cjs" : "./chunks/main.cjs") as {
    main(importModule: (url: string) => Promise<unknown>): void;
  }
).main((url) => import(url));
