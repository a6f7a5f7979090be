import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { bundleApplication, expectApplication, saw } from "./install/application.js";
import { ASKING, ASKING_PROGRAM } from "./install/asking.js";
import { expectAdvice, expectCommand, expectNativeLock } from "./install/command.js";
import { publintMessages, typeProblems } from "./install/lint.js";
import { installNode, NODE_VERSIONS } from "./install/nodes.js";
import { newUser, scratchFolder, tool, writeFiles } from "./install/programs.js";
import { PROJECTS } from "./install/projects.js";
import { everyEntryPoint, sourcesOf } from "./install/sources.js";
import { installedIn, installProject, packAll, PUBLISHED, tarballOf } from "./install/tarballs.js";
import { typeErrors } from "./install/types.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = scratchFolder();
const at = (...path) => join(scratch, ...path);
const KDB = at("cli/node_modules/.bin/kdb");
const SCRIPTS = ["main.mjs", "main.cjs"];
const PRINTS_81 = { exit: 0, stdout: "81\n", stderr: "" };

const ALL = PUBLISHED.map(({ manifest }) => manifest.name);

beforeAll(async () => {
  await packAll(scratch);
  await Promise.all([
    ...Object.entries(PROJECTS).map(async ([name, project]) => {
      await installProject(scratch, name, project.words, project.others);
      if (project.body) writeFiles(at(name), sourcesOf(project));
    }),
    installProject(scratch, "all", ALL),
    installProject(scratch, "asking", ["testing", "yaml", ...ASKING]),
  ]);
  writeFiles(at("all"), everyEntryPoint(PUBLISHED));
  await bundleApplication(at("highlevel"), at("bundled"));
});

describe("the application example", () => {
  test.concurrent.for(["highlevel/main.mjs", "highlevel/main.cjs", "bundled/main.mjs", "bundled/main.cjs"])(
    "runs as %s",
    (script, { expect }) => expectApplication(expect, newUser(scratch), at(script)),
  );
});

describe("an installation", () => {
  const libraries = PUBLISHED.flatMap(({ manifest }) =>
    Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  );

  test.for(Object.keys(PROJECTS))("of %s has one copy of what it needs, no other library, and no script", (name) => {
    const installed = installedIn(at(name));
    const wanted = [...PROJECTS[name].ours.map((each) => `@elektra/${each}`), ...PROJECTS[name].libraries];
    const names = installed.map((each) => each.name);
    expect(names.filter((each) => ALL.includes(each) || libraries.includes(each)).sort()).toEqual(wanted.sort());
    expect(installed.filter(({ hasInstallScript }) => hasInstallScript)).toEqual([]);
  });

  test("of every package runs the script of zeromq alone, and leaves out odbc", () => {
    const installed = installedIn(at("all"));
    expect(installed.filter(({ hasInstallScript }) => hasInstallScript).map(({ name }) => name)).toEqual(["zeromq"]);
    expect(installed.map(({ name }) => name)).not.toContain("odbc");
  });
});

test("a plugin gets the other that it asks for, or says what to install", async () => {
  writeFiles(at("asking"), { "main.mjs": ASKING_PROGRAM });
  const { stdout, stderr } = await newUser(scratch).run(["node", at("asking/main.mjs")]);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({
    filecheck: "install the package @elektra/plugin-lineendings",
    http_backend: "81",
    python: "81",
    specload: "read, with no such key",
    toml: "81",
  });
});

test("the command says which heavy plugin to install, finds it beside itself, and then names its driver", async () => {
  const user = newUser(scratch);
  await expectAdvice(expect, user, KDB);

  const packed = '$(npm run -s --prefix "$ELEKTRA" pack -- cli backend_odbc)';
  await tool(user.home, "sh", "-c", `npm install -g --prefix ./global ${packed}`);
  const kdb = join(user.home, "global/bin/kdb");
  const source = ["shop", "", "", "settings", "name", "value", "meta", "name", "entry", "value", ""];
  expect((await user.run([kdb, "mountOdbc", ...source, "user:/shop"])).stderr).toContain("npm install odbc");
});

test("the command has the licences of the libraries in its bundle", () => {
  const licenses = readFileSync(at("cli/node_modules/@elektra/cli/dist/third-party.txt"), "utf8");
  expect(licenses).toMatch(/^js-yaml \S+ MIT\n\n.*MIT License/m);
});

describe.for(Object.keys(NODE_VERSIONS))("on Node %s", (major) => {
  let node;
  beforeAll(async () => {
    node = await installNode(scratch, major);
    expect((await newUser(scratch, node).run(["node", "--version"])).stdout).toMatch(`v${major}.`);
  });

  test.concurrent.for(SCRIPTS)("core, and core with builder, work from %s", async (script, { expect }) => {
    const user = newUser(scratch, node);
    for (const name of ["core", "builder"]) expect(await user.run(["node", at(name, script)])).toEqual(PRINTS_81);
  });

  test.concurrent.for(SCRIPTS)("kdb finds its one format from %s", async (script, { expect }) => {
    const user = newUser(scratch, node);
    user.write("shop.yaml", "port: 80 # ours\n");
    await user.run([KDB, "mount", "--user", "./shop.yaml", "user:/shop"]);
    expect(await user.run(["node", at("format", script)])).toEqual(PRINTS_81);
    expect(readFileSync(join(user.home, "shop.yaml"), "utf8")).toBe("port: 81 # ours\n");
  });

  test.concurrent.for(SCRIPTS)("highlevel works from %s", async (script, { expect }) => {
    expect(await newUser(scratch, node).run(["node", at("highlevel", script)])).toEqual(saw(8080, "default"));
  });

  test.concurrent.for(SCRIPTS)("every entry point of every package loads from %s", async (script, { expect }) => {
    expect(await newUser(scratch, node).run(["node", at("all", script)])).toEqual({ exit: 0, stdout: "", stderr: "" });
  });

  test.concurrent("the command works, and takes the native lock", async ({ expect }) => {
    for (const check of [expectCommand, expectNativeLock]) await check(expect, newUser(scratch, node), KDB);
  });
});

describe("core and builder need no Node", () => {
  test.for(["core", "builder"])("%s runs when bundled for a browser", async (name) => {
    const entryPoints = [at(name, "main.mjs")];
    const { outputFiles } = await build({ entryPoints, bundle: true, platform: "browser", write: false });
    const log = vi.fn();
    runInNewContext(outputFiles[0].text, { console: { log }, TextDecoder, TextEncoder });
    expect(log.mock.calls).toEqual([["81"]]);
  });
});

test("the types hold in ES modules and in CommonJS, with no need for those of Node", () => {
  const projects = ["core", "builder", "format", "highlevel"].map((name) => at(name));
  expect(typeErrors(projects, [])).toBe("");
});

test("every entry point has types that compile beside those of Node", () => {
  expect(typeErrors([at("all")], ["node"])).toBe("");
});

test.for(PUBLISHED.map((each) => [each.manifest.name, each]))(
  "%s passes publint and Are the Types Wrong, and has its licence and manual",
  async ([name, published]) => {
    const tarball = tarballOf(scratch, published);
    expect(await publintMessages(tarball)).toEqual([]);
    // The command has nothing to import.
    if (name !== "@elektra/cli") expect(await typeProblems(tarball)).toEqual([]);
    expect(readdirSync(at("all/node_modules", name))).toEqual(expect.arrayContaining(["LICENSE", "README.md"]));
  },
);
