// @ts-check
// Builds the command when npm installs this repository. From a git URL, npm runs it twice in a temporary clone:
// within an `npm install` there, and again before it packs that clone.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";

const ROOT = join(import.meta.dirname, "../..");
const { env } = process;

/**
 * The inner `npm install` inherits `-g`, and so links the temporary clone to where the package belongs.
 * npm would unpack the package through that link, delete the clone, and report success.
 */
function unlinkTemporaryClone() {
  const prefix = env["npm_config_global_prefix"];
  // Without this variable the link is one that the user has asked for, with `npm link`.
  if (!env["_PACOTE_NO_PREPARE_"] || !prefix) return;
  const target = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/elektra");
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== ROOT) return;
  unlinkSync(target);
  mkdirSync(target);
}

/** With `-g`, npm loses the dependencies of a package from git. So the addon for file locks travels with the command. */
function addLockAddon() {
  const addon = "node_modules/fs-native-extensions";
  cpSync(realpathSync(join(ROOT, "tools/kdb", addon)), join(ROOT, "tools/kdb/dist", addon), { recursive: true });
}

// pnpm runs this script too, after it has installed a checkout's dependencies.
if (!basename(env["npm_execpath"] ?? "").startsWith("pnpm")) {
  unlinkTemporaryClone();
  // What npm has installed lacks the workspace, and does not follow the lockfile.
  if (!existsSync(join(ROOT, "node_modules/.modules.yaml")))
    rmSync(join(ROOT, "node_modules"), { recursive: true, force: true });
  const isCheckout = existsSync(join(ROOT, "tools/kdb/dist/.built"));
  const launch = [join(import.meta.dirname, "launch.mjs"), ...(isCheckout ? [] : ["unchecked"])];
  const { status } = spawnSync(process.execPath, launch, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
  addLockAddon();
}
