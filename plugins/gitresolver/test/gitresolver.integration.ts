import { execFile, execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ConflictError, Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import gitresolver from "@elektra/plugin-gitresolver";
import { backendSuite, pluginSuite, scratchDatabase, valuesOf } from "@elektra/testing";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";

beforeEach(() => {
  vi.stubEnv("GIT_CONFIG_GLOBAL", "/dev/null");
  vi.stubEnv("GIT_CONFIG_NOSYSTEM", "1");
  vi.stubEnv("EMAIL", undefined);
});
afterEach(() => vi.unstubAllEnvs());

const gitIn =
  (folder) =>
  (...args) =>
    execFileSync("git", ["-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
      encoding: "utf8",
      stdio: "pipe",
    }).trimEnd();

for (const { name, run } of pluginSuite(gitresolver)) test(name, run);

describe.each([
  ["a working tree", [], {}],
  ["a working tree, with checkout", [], { checkout: "" }],
  ["a bare repository", ["--bare"], { tracking: "object" }],
])("in %s", (_where, options, config) => {
  const mount = (scratch, parent) => {
    gitIn(scratch.paths.dir)("init", ...options);
    return scratch.mount(parent, { path: "./etc/store.ecf", resolver: "gitresolver", config });
  };
  for (const { name, run } of backendSuite(gitresolver, { mount }).slice(1)) test(name, run);
});

/** A repository whose branch main has a.ini and b.ini. user:/g/z fails in its commit, after all others. */
async function repository(config = {}, beforeFailure = () => undefined) {
  const commit = () => {
    beforeFailure(tools);
    throw new Error("as planned");
  };
  const hooks = { get: (_keys, { source }) => void (source.location = "~last"), set() {}, commit };
  const failing = definePlugin({
    name: "failing",
    description: "Fails last",
    placements: ["getresolver", "setresolver", "commit"],
    ...hooks,
  });
  const scratch = await scratchDatabase({ plugins: [failing] });
  onTestFinished(scratch.close);
  const { dir } = scratch.paths;
  const git = gitIn(dir);
  const write = (path, text) => fs.writeFileSync(join(dir, path), text);
  const change = (values) => (keys) =>
    keys.append(Object.entries(values).map(([name, text]) => new Key(`user:/g/${name}`, text)));
  const tools = {
    ...scratch,
    dir,
    git,
    write,
    change,
    read: (path) => fs.readFileSync(join(dir, path), "utf8"),
    add: (name, path, own) =>
      scratch.mount(`user:/g/${name}`, { path: `./${path}`, resolver: "gitresolver", plugins: ["mini"], config: own }),
    get: async () => valuesOf(await scratch.kdb.get("user:/g"), "user:/g"),
    put: (values) => scratch.kdb.update("user:/g", change(values)),
    log: () => git("log", "--format=%s").split("\n"),
    commit(path, text) {
      write(path, text);
      git("add", path);
      git("commit", "-m", `theirs ${path}`, path);
    },
  };
  git("init", "-b", "main");
  write("a.ini", "# kept\nk = 1\n");
  write("b.ini", "k = 1\n");
  git("add", ".");
  git("commit", "-m", "first");
  await tools.add("a", "a.ini", config);
  await scratch.mount("user:/g/z", { path: "z", resolver: "failing" });
  return tools;
}

test("keys come from the branch, and a set is one commit that leaves all other work alone", async () => {
  const { kdb, dir, git, write, read, put, log } = await repository();
  write("a.ini", "k = unsaved\n");
  write("b.ini", "k = staged\n");
  git("add", "b.ini");
  write("b.ini", "k = unstaged\n");
  const key = (await kdb.get("user:/g")).lookup("user:/g/a/k");
  expect([key.value, key.origin]).toMatchObject(["1", { file: `${dir}/a.ini@main`, line: 2 }]);

  await put({ "a/k": "2" });
  expect(log()).toEqual(["Change a.ini", "first"]);
  expect(git("show", "--format=%an", "--name-only")).toBe("Elektra\n\na.ini");
  expect([git("show", "main:a.ini"), git("show", ":b.ini")]).toEqual(["# kept\nk = 2", "k = staged"]);
  expect([read("a.ini"), read("b.ini")]).toEqual(["k = unsaved\n", "k = unstaged\n"]);
  git("commit", "-m", "next");
  expect(git("show", "main:a.ini")).toBe("# kept\nk = 2");
  git("fsck", "--strict");
});

test("with checkout, the file follows and keeps its mode; the author is the user", async () => {
  const { dir, git, read, put } = await repository({ checkout: "" });
  fs.chmodSync(join(dir, "a.ini"), 0o755);
  git("commit", "-am", "mode");
  git("config", "user.name", "Owner");
  await put({ "a/k": "2" });
  expect([read("a.ini"), git("status", "--porcelain"), git("log", "-1", "--format=%an")]).toEqual([
    "# kept\nk = 2\n",
    "",
    "Owner",
  ]);
});

test.each([
  ["uncommitted changes", { checkout: "" }, () => undefined],
  ["staged changes", {}, (git) => git("add", "a.ini")],
])("a file with %s is not overwritten", async (reason, config, stage) => {
  const { git, write, read, put, log } = await repository(config);
  write("a.ini", "k = mine\n");
  stage(git);
  const status = git("status", "--porcelain");
  await expect(put({ "a/k": "2" })).rejects.toThrow(reason);
  expect([read("a.ini"), git("status", "--porcelain"), log()]).toEqual(["k = mine\n", status, ["first"]]);
});

test.each([
  ["head", "b.ini", true],
  ["object", "b.ini", false],
  ["object", "a.ini", true],
])("with tracking=%s, is a commit of %s a conflict? %s", async (tracking, path, isConflict) => {
  const { kdb, change, commit, log } = await repository({ tracking });
  const keys = change({ "a/k": "2" })(await kdb.get("user:/g"));
  commit(path, "k = theirs\n");
  const error = await kdb.set(keys, "user:/g").catch((thrown) => thrown);
  expect(error instanceof ConflictError).toBe(isConflict);
  expect(log()).toEqual([...(isConflict ? [] : ["Change a.ini"]), `theirs ${path}`, "first"]);
});

test("a set over two files of a branch commits both, and may be followed by another", async () => {
  const { kdb, add, change, log } = await repository();
  await add("b", "b.ini");
  const keys = await kdb.get("user:/g");
  for (const value of ["2", "3"]) await kdb.set(change({ "a/k": value, "b/k": value })(keys), "user:/g");
  expect(log()).toEqual(["Change b.ini", "Change a.ini", "Change b.ini", "Change a.ini", "first"]);
});

describe("a rollback", () => {
  test("takes all commits back, with the index and the files", async () => {
    const midway = [];
    const { git, add, put, log } = await repository({ checkout: "" }, (tools) => midway.push(...tools.log()));
    await add("new", "new.ini", { checkout: "" });
    await expect(put({ "a/k": "2", "new/k": "2", z: "" })).rejects.toThrow("as planned");
    expect(midway).toEqual(["Add new.ini", "Change a.ini", "first"]);
    expect([log(), git("status", "--porcelain")]).toEqual([["first"], ""]);
  });

  test("takes back the first commit of a branch", async () => {
    const { git, put } = await repository();
    git("switch", "--orphan", "fresh");
    await expect(put({ "a/k": "2", z: "" })).rejects.toThrow("as planned");
    expect([git("branch", "--list", "fresh"), git("status", "--porcelain")]).toEqual(["", ""]);
  });

  test("restores the files by commits if someone has built on ours", async () => {
    const { git, add, put, log } = await repository({}, ({ commit }) => commit("b.ini", "k = theirs\n"));
    await add("new", "new.ini");
    await expect(put({ "a/k": "2", "new/k": "2", z: "" })).rejects.toThrow("as planned");
    expect(log().slice(0, 3)).toEqual(["Restore a.ini", "Restore new.ini", "theirs b.ini"]);
    expect([git("diff", "--name-only", "main~5", "main"), git("status", "--porcelain")]).toEqual(["b.ini", ""]);
  });

  test("leaves a later change of the same file, and says so", async () => {
    const { put, get, warnings } = await repository({}, ({ commit }) => commit("a.ini", "k = theirs\n"));
    await expect(put({ "a/k": "2", z: "" })).rejects.toThrow("as planned");
    expect(await get()).toEqual({ "a/k": "theirs" });
    expect(warnings[0].message).toContain("has been changed again");
  });
});

test("the branch is master, else the one checked out, unless one is named", async () => {
  const { git, add, put, read } = await repository();
  git("branch", "master");
  git("branch", "side/x");
  await add("b", "b.ini", { branch: "side/x", checkout: "" });
  await put({ "a/k": "2", "b/k": "2" });
  expect(["main", "master", "side/x"].map((branch) => git("log", "-1", "--format=%s", branch))).toEqual([
    "first",
    "Change a.ini",
    "Change b.ini",
  ]);
  expect([git("status", "--porcelain"), read("b.ini")]).toEqual(["", "k = 1\n"]);
});

test("the index of another working tree follows its branch", async () => {
  const { git, paths, put } = await repository({ branch: "side" });
  const other = join(paths.home, "other");
  git("worktree", "add", "-b", "side", other);
  await put({ "a/k": "2" });
  expect([gitIn(other)("diff", "--cached"), git("status", "--porcelain")]).toEqual(["", ""]);
});

test.each(["--all", "mai*", "main^", "side", ""])("the branch %j is a name, and there is none", async (branch) => {
  const { git, get } = await repository({ branch });
  git("branch", "side/x");
  await expect(get()).rejects.toThrow("has no branch");
});

test.each(["--force", ":(top)x", "*.ini", 'a b,"é"\n/c'])("the path %j is a name", async (path) => {
  const { git, add, put, get } = await repository();
  await add("odd", path);
  await put({ "odd/k": "2" });
  expect(await get()).toEqual({ "a/k": "1", "odd/k": "2" });
  expect(git("diff", "--name-only", "-z", "main^", "main")).toBe(`${path}\0`);
});

test("a link leads into the repository", async () => {
  const { dir, paths, mount, put, log } = await repository();
  fs.symlinkSync(join(dir, "b.ini"), join(paths.user, "b.ini"));
  await mount("user:/g/b", { path: "b.ini", resolver: "gitresolver", plugins: ["mini"] });
  await put({ "b/k": "2" });
  expect(log()[0]).toBe("Change b.ini");
});

test.each([
  ["gone", "folder, a link or a submodule"],
  ["b.ini/x", "appears as both a file and as a directory"],
  [".git/x", "not in the working tree"],
])("%s is refused", async (path, message) => {
  const { dir, add, put, commit, log } = await repository();
  fs.mkdirSync(join(dir, "gone"));
  commit("gone/file", "");
  for (const name of ["gone", "b.ini"]) fs.rmSync(join(dir, name), { recursive: true });
  await add("odd", path);
  await expect(put({ "odd/k": "2" })).rejects.toThrow(message);
  expect(log()).toHaveLength(2);
});

test("a branch that is being rebased is refused", async () => {
  const { git, commit, put } = await repository({ branch: "main" });
  commit("b.ini", "");
  git("-c", "sequence.editor=sed -i s/^pick/edit/", "rebase", "-i", "main^");
  await expect(put({ "a/k": "2" })).rejects.toThrow("being rebased");
});

test("outside of a repository, a file is an error, and its absence is only for a set", async () => {
  const { dir, get, put } = await repository();
  fs.rmSync(join(dir, ".git"), { recursive: true });
  await expect(get()).rejects.toThrow("in no Git repository");
  fs.rmSync(join(dir, "a.ini"));
  expect(await get()).toEqual({});
  await expect(put({ "a/k": "2" })).rejects.toThrow("in no Git repository");
});

test("in dir:/, a repository that lacks the branch has no keys, and refuses a set", async () => {
  const { kdb, mount, warnings } = await repository();
  await mount("dir:/d", { path: "d.ini", resolver: "gitresolver", config: { branch: "settings" } });
  expect([(await kdb.get("dir:/d")).size, warnings]).toEqual([0, []]);
  await expect(kdb.update("dir:/d", (keys) => keys.append(new Key("dir:/d/k")))).rejects.toThrow("has no branch");
});

test("no hook, filter, monitor or signer of the repository runs", async () => {
  const { dir, paths, git, write, put, get } = await repository({ checkout: "" });
  const [witness, calls] = ["witness", "calls"].map((name) => join(paths.home, name));
  fs.writeFileSync(witness, `#!/bin/sh\necho "$0 $*" >> ${calls}\n`, { mode: 0o755 });
  // A file that is as new as the index makes git look at its content, through the filter.
  const later = new Date(Date.now() + 3_600_000);
  fs.utimesSync(join(dir, "b.ini"), later, later);
  git("add", "b.ini");
  fs.mkdirSync(join(dir, ".git/hooks"), { recursive: true });
  for (const hook of ["reference-transaction", "post-index-change", "pre-commit", "post-commit", "post-checkout"])
    fs.symlinkSync(witness, join(dir, ".git/hooks", hook));
  write(".gitattributes", "* filter=a=b.c diff=d\n");
  for (const name of ["filter.a=b.c.clean", "filter.a=b.c.smudge", "diff.d.textconv", "core.fsmonitor", "gpg.program"])
    git("config", name, witness);
  for (const name of ["filter.a=b.c.required", "commit.gpgSign"]) git("config", name, "true");

  await put({ "a/k": "2" });
  await expect(put({ "a/k": "3", z: "" })).rejects.toThrow("as planned");
  expect(await get()).toEqual({ "a/k": "2" });
  expect(fs.existsSync(calls)).toBe(false);
  git("-c", "core.fsmonitor=", "-c", "core.hooksPath=/dev/null", "read-tree", "-m", "-i", "main", "main");
  expect(fs.existsSync(calls)).toBe(true);
});

test("git's variables do not lead it to another repository", async () => {
  const { paths, put, log } = await repository();
  gitIn(paths.home)("init");
  vi.stubEnv("GIT_DIR", join(paths.home, ".git"));
  await put({ "a/k": "2" });
  vi.stubEnv("GIT_DIR", undefined);
  expect(log()[0]).toBe("Change a.ini");
});

test("processes that write at once lose nothing", async () => {
  const { dir, env, git, get } = await repository({ checkout: "" });
  const kdb = join(dirname(fileURLToPath(import.meta.url)), "../../../tools/kdb/dist/kdb.cjs");
  const set = (name) =>
    promisify(execFile)(process.execPath, [kdb, "set", `user:/g/a/${name}`, "x"], {
      cwd: dir,
      env: { ...process.env, ...env },
    });
  await Promise.all(["p", "q", "r", "s"].map(set));
  expect(Object.keys(await get())).toEqual(["a/k", "a/p", "a/q", "a/r", "a/s"]);
  expect(git("status", "--porcelain")).toBe("");
});

test("a watch sees commits", async () => {
  const { kdb, git, commit } = await repository();
  git("pack-refs", "--all");
  const seen = [];
  await kdb.watch("user:/g/a", ({ keys }) => seen.push(keys.lookup("user:/g/a/k").value));
  commit("a.ini", "k = 2\n");
  await vi.waitFor(() => expect(seen).toEqual(["2"]), 20_000);
});
