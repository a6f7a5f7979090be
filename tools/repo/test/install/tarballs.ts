import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packList, tarballName } from "../../dist/pack-list.js";
import { ROOT, workspacePackages } from "../../dist/workspace.js";
import { tool, writeFiles } from "./programs.js";

export const PUBLISHED = workspacePackages().filter(({ manifest }) => !manifest.private);

/** Packs every published package, with the command that users have. */
export async function packAll(scratch) {
  const names = PUBLISHED.map(({ manifest }) => manifest.name);
  await tool(scratch, "npm", "run", "-s", "--prefix", ROOT, "pack", "--", ...names);
}

export const tarballOf = (scratch, { manifest }) => join(scratch, "vendor", tarballName(manifest));

const tarballsFor = (scratch, words) => packList(words, PUBLISHED).map((each) => tarballOf(scratch, each));

/** A new project with the tarballs that `words` need, and `others` from the registry. */
export async function installProject(scratch, name, words, others = []) {
  const folder = writeFiles(join(scratch, name), { "package.json": '{ "private": true }' });
  await tool(folder, "npm", "install", ...tarballsFor(scratch, words), ...others);
  return folder;
}

/** Every package in a project, with one entry for each copy. npm marks those that run a script or node-gyp. */
export function installedIn(folder) {
  const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
  return Object.entries(packages)
    .filter(([path]) => path !== "")
    .map(([path, { hasInstallScript = false }]) => ({ name: path.split("node_modules/").at(-1), hasInstallScript }));
}
