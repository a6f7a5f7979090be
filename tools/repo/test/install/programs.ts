import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll } from "vitest";
import { ROOT } from "../../dist/workspace.js";

// Runs programs as someone would who has no checkout.

const NOBODY = 65534;
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

/** What `npm run` and vitest have added would lead back to the checkout. The settings for the registry stay. */
const OURS = /^(?:npm_(?!config_)|npm_config_(?:local_prefix|loglevel|user_agent)$|INIT_CWD$|NODE_(?:PATH|ENV)$)/;
const INSTALLER = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name))),
  PATH,
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  npm_config_update_notifier: "false",
};

/** A folder outside the checkout, for the tests of one file, that every user may read. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "elektra-install-")));
  chmodSync(folder, 0o755);
  afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

async function run(program, args, options) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { exit: code ?? signal, stdout, stderr };
}

/** Runs npm, git or a shell, which must succeed, and returns the output. */
export async function tool(cwd, program, ...args) {
  const { exit, stdout, stderr } = await run(program, args, { cwd, env: { ...INSTALLER, ELEKTRA: ROOT } });
  if (exit !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${exit}:\n${stdout}${stderr}`);
  return stdout;
}

/** A user who is not root, with an empty database. The home folder is also the working directory. */
export function newUser(scratch, node = process.execPath) {
  const home = mkdtempSync(join(scratch, "home-"));
  chownSync(home, NOBODY, NOBODY);
  const env = {
    HOME: home,
    PATH: dirname(node) + delimiter + PATH,
    KDB_DB_SYSTEM: join(scratch, "system"),
    KDB_DB_SPEC: join(scratch, "spec"),
  };
  return {
    home,
    write(name, content) {
      writeFileSync(join(home, name), content);
      chownSync(join(home, name), NOBODY, NOBODY);
    },
    /** A program that does not end by itself has SIGTERM as its exit. */
    run: ([program, ...args], variables = {}) =>
      run(program, args, { cwd: home, env: { ...env, ...variables }, uid: NOBODY, gid: NOBODY, timeout: 60_000 }),
  };
}
