import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished } from "vitest";

export const DIST = join(import.meta.dirname, "../dist");

/** A scratch database, and a shell in its working directory that has the built command on its path. */
export async function shell(variables = {}) {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const cwd = scratch.paths.dir;
  const bin = join(dirname(cwd), "bin");
  fs.mkdirSync(bin);
  fs.symlinkSync(join(DIST, "kdb.cjs"), join(bin, "kdb"));
  const env = {
    ...scratch.env,
    TMPDIR: dirname(cwd),
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    ...variables,
  };

  async function run(script, options = {}) {
    const child = spawn("sh", ["-ec", script], { cwd, env, stdio: ["ignore", "pipe", "pipe"], ...options });
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    return { status, stdout, stderr };
  }

  return {
    ...scratch,
    bin,
    /** The whole environment of a script. */
    variables: env,
    run,
    /** The output of a script that must succeed without a complaint. */
    async ok(script, options) {
      const { status, stdout, stderr } = await run(script, options);
      expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
      return stdout.replace(/\n$/, "");
    },
    read: (file) => fs.readFileSync(join(cwd, file), "utf8"),
    write(file, content) {
      fs.mkdirSync(dirname(join(cwd, file)), { recursive: true });
      fs.writeFileSync(join(cwd, file), content);
    },
  };
}
