import { execFile } from "node:child_process";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { scratchDatabase } from "@elektra/testing";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { ROOT, workspacePackages } from "../dist/workspace.js";

const folders = workspacePackages().flatMap(({ group, folder }) => (group === "plugins" ? [folder] : []));

const KINDS = {
  Backends: ({ placements }) => placements.includes("backend"),
  Resolvers: ({ placements }) => placements.includes("getresolver"),
  Storage: ({ provides = [] }) => provides.some((role) => role.startsWith("storage")),
  Checks: ({ provides = [] }) => provides.includes("check"),
  Filters: ({ provides = [] }) => provides.includes("filter"),
  Others: () => true,
};

test("docs/plugin-list.md is what the contracts say; npm test -- -u rewrites it", async () => {
  const plugins = await Promise.all(
    folders.map(async (folder) => (await import(pathToFileURL(join(folder, "dist/index.js")))).default),
  );
  const sections = Object.keys(KINDS).map((kind) => {
    const rows = plugins
      .filter((plugin) => Object.keys(KINDS).find((each) => KINDS[each](plugin)) === kind)
      .map(
        ({ name, aliases = [], description }) =>
          `| [${name}](../plugins/${name}/README.md) | ${aliases.join(", ")} | ${description} |\n`,
      );
    return `## ${kind}\n\n| Plugin | Aliases | Job |\n|---|---|---|\n${rows.join("")}`;
  });
  const page = join(ROOT, "docs/plugin-list.md");
  const intro = "Each is the package `@elektra/plugin-NAME`. This page is generated from their contracts.";
  const text = ["# Plugins", intro, ...sections].join("\n\n");
  await expect(await format(text, { ...(await resolveConfig(page)), filepath: page })).toMatchFileSnapshot(page);
});

test.concurrent.for(folders.map((folder) => basename(folder)))(
  "kdb plugin-check %s passes",
  async (name, { expect, onTestFinished }) => {
    const { env, paths, close } = await scratchDatabase();
    onTestFinished(close);
    const command = [join(ROOT, "tools/kdb/dist/kdb.cjs"), "plugin-check", name];
    expect(await promisify(execFile)(process.execPath, command, { env, cwd: paths.dir })).toEqual({
      stdout: "",
      stderr: "",
    });
  },
);
