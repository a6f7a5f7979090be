// @ts-check
// Installs and builds whatever is out of date, then runs the kdb command if the first argument is "kdb".
// With "unchecked" it builds the command alone, and leaves out the type check.
// It is JavaScript, and imports nothing but Node, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

const ROOT = join(import.meta.dirname, "../..");
const COMMAND = join(ROOT, "tools/kdb/dist/kdb.cjs");
const UNCHECKED_BUILD = ["transpile.mjs", "dist/bundle-packages.js", "dist/bundle-command.js"]
  .map((script) => `node tools/repo/${script}`)
  .join(" && ");

const packages = ["packages", "plugins", "tools"]
  .flatMap((group) => readdirSync(join(ROOT, group)).map((name) => join(ROOT, group, name)))
  .filter((folder) => existsSync(join(folder, "package.json")));

/**
 * Runs a step unless its inputs are as they were when it last succeeded. Standard input and output belong to kdb.
 * @param {string} title
 * @param {string} stamp
 * @param {string[]} inputs
 * @param {string} commandLine
 */
function step(title, stamp, inputs, commandLine) {
  const state = inputs.map((file) => `${file.slice(ROOT.length)} ${statSync(file).mtimeMs}`).join("\n");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === state) return;
  process.stderr.write(`${title}...\n`);
  // npm hands its own options down: -s would silence the failure of a step, and pnpm would obey -g and --force.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(?:loglevel|prefix|local_prefix|global|location|force)$/i.test(name),
  );
  const path = join(ROOT, "node_modules/.bin") + delimiter + (process.env["PATH"] ?? "");
  const env = { ...Object.fromEntries(inherited), PATH: path, CI: "true", TURBO_TELEMETRY_DISABLED: "1" };
  const result = spawnSync(commandLine, {
    cwd: ROOT,
    env,
    shell: true,
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (result.status !== 0) {
    process.stderr.write(`${result.stdout}${result.stderr}${title} failed: ${commandLine}\n`);
    process.exit(3);
  }
  writeFileSync(stamp, state);
}

/** @type {{ packageManager: string }} */
const { packageManager } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const manifests = packages.map((folder) => join(folder, "package.json"));
const sources = packages.flatMap((folder) => [
  join(folder, "tsconfig.json"),
  ...readdirSync(join(folder, "src"), { recursive: true, encoding: "utf8" }).map((file) => join(folder, "src", file)),
]);
const lockfile = join(ROOT, "pnpm-lock.yaml");

step(
  "Installing dependencies",
  join(ROOT, "node_modules/.installed"),
  [lockfile],
  `npx -y ${packageManager} install --frozen-lockfile`,
);
// pnpm hoists the workspace's packages on its first installation only.
for (const folder of packages) {
  const link = join(ROOT, "node_modules", JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).name);
  if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(folder, link, "junction");
}
const isUnchecked = process.argv[2] === "unchecked";
step(
  "Building",
  join(ROOT, "tools/kdb/dist", isUnchecked ? ".transpiled" : ".built"),
  [lockfile, join(ROOT, "tsconfig.base.json"), ...manifests, ...sources],
  isUnchecked ? UNCHECKED_BUILD : "turbo run bundle",
);

if (process.argv[2] === "kdb") {
  // npm runs scripts in the project's root, and says in INIT_CWD where it was called.
  process.chdir(process.env["INIT_CWD"] ?? ".");
  process.argv.splice(1, 2, COMMAND);
  process.getBuiltinModule("node:module").createRequire(COMMAND)(COMMAND);
}
