import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { ROOT, workspacePackages } from "../dist/workspace.js";
import { copyCheckout, git } from "./install/checkout.js";
import { scratchFolder, tool, writeFiles } from "./install/programs.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = scratchFolder();
const copy = join(scratch, "repository");

const manifestOf = (folder) => JSON.parse(readFileSync(join(copy, folder, "package.json"), "utf8"));

/** Applies the changesets and commits. Returns the files that this has changed. */
async function release(bumps) {
  const lines = Object.entries(bumps).map(([name, bump]) => `"@elektra/${name}": ${bump}\n`);
  writeFiles(copy, { ".changeset/trial.md": `---\n${lines.join("")}---\n\nA trial.\n` });
  await tool(copy, join(ROOT, "node_modules/.bin/changeset"), "version");
  await git(copy, "add", "--all");
  await git(copy, "commit", "--message=Release");
  return (await git(copy, "diff", "--name-only", "HEAD~")).trimEnd().split("\n");
}

const filesOf = (folder) => [`${folder}/CHANGELOG.md`, `${folder}/package.json`];

// What is pending goes first, so that each test has only its own changeset.
beforeAll(async () => {
  await copyCheckout(copy);
  await release({ core: "patch" });
});

test("no package is released below 1.0.0, where each minor version would leave the ranges of its dependents", () => {
  const versions = workspacePackages().map(({ folder }) => manifestOf(relative(ROOT, folder)));
  expect(versions.filter((each) => !each.private && each.version.startsWith("0.")).map(({ name }) => name)).toEqual([]);
});

test("a changeset for a plugin that the command bundles, and that highlevel has as a peer, releases it alone", async () => {
  const [major, minor] = manifestOf("plugins/yaml").version.split(".");
  const version = `${major}.${Number(minor) + 1}.0`;
  expect(await release({ "plugin-yaml": "minor" })).toEqual(filesOf("plugins/yaml"));

  // This stands in for installing and building the copy.
  const plugin = join(copy, "plugins/yaml");
  cpSync(join(ROOT, "plugins/yaml/dist"), join(plugin, "dist"), { recursive: true });
  writeFiles(plugin, { "node_modules/@elektra/.keep": "" });
  symlinkSync(join(copy, "packages/core"), join(plugin, "node_modules/@elektra/core"));

  const out = join(scratch, "packed");
  await tool(
    copy,
    join(ROOT, "node_modules/.bin/pnpm"),
    "--filter=@elektra/plugin-yaml",
    "pack",
    `--pack-destination=${out}`,
  );
  const tarball = `elektra-plugin-yaml-${version}.tgz`;
  expect(readdirSync(out)).toEqual([tarball]);
  expect(JSON.parse(await tool(out, "tar", "-xzOf", tarball, "package/package.json"))).toMatchObject({
    version,
    peerDependencies: { "@elektra/core": `^${manifestOf("packages/core").version}` },
  });
});

test("a new feature of core releases no plugin", async () => {
  const changed = await release({ core: "minor" });
  expect(changed).toContain("packages/core/package.json");
  expect(changed.filter((file) => file.startsWith("plugins/") && file.endsWith("CHANGELOG.md"))).toEqual([]);
});
