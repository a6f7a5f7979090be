import { spawnSync } from "node:child_process";
import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { packList, tarballName } from "./pack-list.js";
import { ROOT, workspacePackages } from "./workspace.js";

// Packs packages with all that they need, and prints the tarballs' paths in the form that `npm install` takes.

const USAGE = "Usage: npm run -s pack -- [--out FOLDER] PACKAGE...";
const PNPM = join(ROOT, "node_modules/pnpm/bin/pnpm.cjs");

function pack(): string[] {
  const { values, positionals } = parseArgs({
    options: { out: { type: "string", default: "vendor" } },
    allowPositionals: true,
  });
  if (positionals.length === 0) throw new Error("Name a package, such as highlevel or yaml");
  const packages = packList(positionals, workspacePackages());
  // npm runs scripts in the project's root, and says in INIT_CWD where it was called.
  const caller = process.env["INIT_CWD"] ?? process.cwd();
  const out = resolve(caller, values.out);

  // Unlike npm, pnpm turns workspace: ranges into versions, and adds the root's LICENSE.
  const filters = packages.map(({ manifest }) => `--filter=${manifest.name}`);
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [PNPM, ...filters, "pack", "--loglevel=error", "--pack-destination", out],
    { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 },
  );
  if (status !== 0) throw new Error(`Packing failed:\n${stdout}${stderr}`);
  // Without ./ npm would take folder/name for a repository on GitHub.
  return packages.map(({ manifest }) => `./${relative(caller, join(out, tarballName(manifest)))}`);
}

try {
  console.log(pack().join("\n"));
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exitCode = 1;
}
