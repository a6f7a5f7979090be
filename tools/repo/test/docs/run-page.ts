import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { scratchDatabase } from "@elektra/testing";
import { transformSync } from "esbuild";
import { expect, onTestFinished } from "vitest";
import { ROOT } from "../../dist/workspace.js";
import { examplesOf } from "./examples.js";

/** Ends what a command has left running. Usually that is nothing. */
function endGroup(pid) {
  try {
    process.kill(-pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** Runs a page's examples in order, in one scratch database whose working directory looks like a checkout. */
export async function runPage(page) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const { dir: cwd, home, system, spec } = scratch.paths;
  const bin = join(dirname(cwd), "bin");
  mkdirSync(bin);
  symlinkSync(join(ROOT, "tools/kdb/dist/kdb.cjs"), join(bin, "kdb"));
  copyFileSync(join(ROOT, "package.json"), join(cwd, "package.json"));
  for (const folder of ["tools", "node_modules"]) symlinkSync(join(ROOT, folder), join(cwd, folder));
  const env = {
    ...scratch.env,
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    npm_config_update_notifier: "false",
  };
  const asInDocs = (output) =>
    output
      .replaceAll(cwd, "/project")
      .replaceAll(home, "/home/user")
      .replaceAll(system, "/etc/kdb")
      .replaceAll(spec, "/usr/share/elektra/specification")
      .replace(/\n$/, "");

  for (const { kind, code, file, stdout, stderr, exit } of examplesOf(readFileSync(join(ROOT, page), "utf8"))) {
    const path = join(cwd, (file ?? "example.ts").replace(kind === "ts" ? /\.ts$/ : /^$/, ".js"));
    if (kind !== "sh") {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, kind === "ts" ? transformSync(code, { loader: "ts" }).code : code);
    }
    // A named file that expects no output is for a later command to run.
    if (kind === "file" || (file && stdout.length === 0)) continue;
    const [program, ...args] = kind === "sh" ? ["sh", "-c", code] : [process.execPath, path];
    const child = spawn(program, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], detached: true });
    onTestFinished(() => endGroup(child.pid));
    const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    const seen = { code, exit: status, stderr: asInDocs(err), stdout: stdout.length > 0 ? asInDocs(out) : "" };
    expect(seen).toEqual({ code, exit, stderr: stderr.join("\n"), stdout: stdout.join("\n") });
  }
}
