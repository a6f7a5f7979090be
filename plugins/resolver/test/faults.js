// Makes file-system calls below one folder fail. It is JavaScript, because child processes run it as it is.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import process from "node:process";
import { Key } from "@elektra/core";
import { Kdb } from "@elektra/kdb";

const NAMES = [...Object.keys(fs).filter((name) => name.endsWith("Sync") && name !== "existsSync"), "fsync"];
/** Beyond the greatest that Linux hands out, so the claims made under it are those of a dead process. */
const DEAD_PID = 2 ** 22 + 1;

export const changesDisk = (call) => !/^(?:[fl]?stat|read|realpath|close|fsync)/.test(call);
export const needsSpace = (call) => /^(?:write|mkdir|link|fsync)/.test(call);

/**
 * Runs `action`, and returns its outcome and its calls. `fault(number, call)` may return an error code, or "kill".
 * A write that fails gets halfway.
 */
export async function withFaults(root, fault, action) {
  const originals = Object.fromEntries(NAMES.map((name) => [name, fs[name]]));
  const open = new Set();
  const calls = [];
  let isNested = false;
  const patch =
    (name) =>
    (...args) => {
      const isOurs = typeof args[0] === "number" ? open.has(args[0]) : String(args[0]).startsWith(root);
      if (isNested || !isOurs) return originals[name](...args);
      isNested = true;
      const code = fault(calls.push(name), name);
      isNested = false;
      if (code && name === "writeSync") originals.writeSync(args[0], args[1], args[2], args[3] >> 1, args[4]);
      if (code === "kill") process.kill(realPid, "SIGKILL");
      const error = code && Object.assign(new Error(`${code} on purpose`), { code });
      // No test here loses power, so there is nothing to wait for.
      if (name === "fsync") return process.nextTick(args[1], error);
      if (error && name !== "closeSync") throw error;
      isNested = true;
      try {
        const result = originals[name](...args);
        if (name === "openSync") open.add(result);
        if (name === "closeSync") open.delete(args[0]);
        if (error) throw error;
        return result;
      } finally {
        isNested = false;
      }
    };
  const realPid = process.pid;
  for (const name of NAMES) fs[name] = Object.assign(patch(name), originals[name]);
  syncBuiltinESMExports();
  Object.defineProperty(process, "pid", { value: DEAD_PID });
  try {
    return await action().then(
      (result) => ({ result, calls }),
      (error) => ({ error, calls }),
    );
  } finally {
    Object.defineProperty(process, "pid", { value: realPid });
    Object.assign(fs, originals);
    syncBuiltinESMExports();
    for (const fd of open) fs.closeSync(fd);
  }
}

async function withDatabase(paths, use) {
  const warnings = [];
  const kdb = await Kdb.open({ paths, onWarning: ({ message }) => warnings.push(message) });
  try {
    return { ...(await use(kdb)), warnings };
  } finally {
    await kdb.close();
  }
}

/** Gives each file the value in `values`, or none for null. Only the calls of the set itself can fail. */
export function commit({ root, paths, values }, fault) {
  return withDatabase(paths, async (kdb) => {
    const keys = await kdb.get("user:/set");
    keys.cut("user:/set");
    for (const [file, value] of Object.entries(values))
      if (value !== null) keys.append(new Key(`user:/set/${file}/x`, value));
    return withFaults(root, fault, () => kdb.set(keys, "user:/set"));
  });
}

/** Reads the value of each file, which recovers them. */
export function read({ root, paths, values }, fault = () => undefined) {
  return withDatabase(paths, (kdb) =>
    withFaults(root, fault, async () => {
      const keys = await kdb.get("user:/set");
      return Object.fromEntries(
        Object.keys(values).map((file) => [file, keys.lookup(`user:/set/${file}/x`)?.value ?? null]),
      );
    }),
  );
}

if (process.argv[2] === "--kill-at") {
  const [, , , at, operation, setting] = process.argv;
  await { commit, read }[operation](JSON.parse(setting), (number) => number === Number(at) && "kill");
}
