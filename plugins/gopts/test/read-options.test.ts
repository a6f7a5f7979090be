import { Key, KeyName, KeySet } from "@elektra/core";
import { readOptions } from "@elektra/plugin-gopts/internal";
import fc from "fast-check";
import { expect, test } from "vitest";

const read = (spec, args, more = {}) =>
  readOptions(
    new KeySet(Object.entries(spec).map(([path, meta]) => new Key(`spec:/app/${path}`, "", meta))),
    KeyName.parse("/app"),
    { program: "bin/shop", args: typeof args === "string" ? args.split(" ").filter(Boolean) : args, env: {}, ...more },
  );
const table = ({ keys }, pick = (key) => key.getMeta("array") ?? key.text) =>
  Object.fromEntries([...keys].map((key) => [key.name.relativeTo("proc:/app"), pick(key)]));
const failure = (run) => {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("It should have failed");
};

const shop = {
  port: { opt: "p", "opt/long": "port", "opt/arg/help": "N", env: "PORT", description: "Where to listen" },
  quiet: { opt: "q", "opt/long": "quiet", "opt/arg": "none", "opt/help": "Say less", description: "Unused" },
  color: {
    opt: "#2",
    "opt/#0": "c",
    "opt/#0/long": "color",
    "opt/#0/arg": "optional",
    "opt/#0/flagvalue": "auto",
    "opt/#1/long": "no-color",
    "opt/#1/arg": "none",
    "opt/#1/flagvalue": "never",
    "opt/#2": "C",
    "opt/#2/hidden": "1",
    description: "When to use colour",
  },
  "db/url": { env: "#1", "env/#0": "DB", "env/#1": "constructor" },
  "tags/#": { opt: "t", "opt/long": "tag", env: "TAGS" },
  "files/#": { args: "remaining", env: "FILES" },
};
const tool = {
  "": { command: "" },
  all: { opt: "a", "opt/arg": "none", env: "ALL" },
  copier: { command: "copy", description: "Copies" },
  "copier/all": { opt: "a", "opt/arg": "none", env: "COPY_ALL" },
  "copier/source": { args: "indexed", "args/index": "0" },
  "copier/dest": { args: "indexed", "args/index": "1" },
  remote: { command: "remote" },
  "remote/adder": { command: "add" },
};
const openTool = { ...tool, "rest/#": { args: "remaining" } };

test.each([
  ["", {}, {}],
  ["-p 80", {}, { port: "80" }],
  ["-p80", {}, { port: "80" }],
  ["--port 80", {}, { port: "80" }],
  ["--port=a=b", {}, { port: "a=b" }],
  ["--port=", { PORT: "1" }, { port: "" }],
  ["-p --help", {}, { port: "--help" }],
  ["-qcp80", {}, { quiet: "1", color: "auto", port: "80" }],
  ["--color=always", {}, { color: "always" }],
  ["--color always", {}, { color: "auto", files: "#0", "files/#0": "always" }],
  ["--no-color", {}, { color: "never" }],
  ["-p1 --port=2", { PORT: "3" }, { port: "1" }],
  ["--port=2", { PORT: "3" }, { port: "2" }],
  ["", { PORT: "a:b", DB: "", TAGS: undefined }, { port: "a:b", "db/url": "" }],
  ["-ta -t b", { TAGS: "c" }, { tags: "#1", "tags/#0": "a", "tags/#1": "b" }],
  ["", { FILES: "a::b" }, { files: "#2", "files/#0": "a", "files/#1": "", "files/#2": "b" }],
  ["- -q -- -c", { FILES: "x" }, { quiet: "1", files: "#1", "files/#0": "-", "files/#1": "-c" }],
])("reads %j with %j", (args, env, expected) => {
  expect(table(read(shop, args, { env }))).toEqual(expected);
});

test("posixly ends the options at the first other argument", () => {
  const expected = { quiet: "1", files: "#1", "files/#0": "a", "files/#1": "-c" };
  expect(table(read(shop, "-q a -c", { posixly: true }))).toEqual(expected);
});

test.each([
  ["", { "": "", copier: "", remote: "" }],
  ["-a remote add", { "": "remote", all: "1", copier: "", remote: "adder", "remote/adder": "" }],
  [
    "copy -a x -a",
    { "": "copier", copier: "", "copier/all": "1", "copier/source": "x", "copier/dest": "-a", remote: "" },
  ],
  ["other -a", { "": "", copier: "", remote: "", rest: "#1", "rest/#0": "other", "rest/#1": "-a" }],
  ["-- copy", { "": "", copier: "", remote: "", rest: "#0", "rest/#0": "copy" }],
])("gives the parts of %j to their commands", (args, expected) => {
  expect(table(read(openTool, args, { env: { COPY_ALL: "yes" } }))).toEqual(expected);
});

test("every key says where it came from", () => {
  const origins = (...given) => table(read(...given), (key) => key.origin.file);
  expect(origins(shop, "-q a --port=1", { env: { DB: "x" } })).toEqual({
    quiet: "-q",
    port: "--port",
    "db/url": "$DB",
    files: "argument 2",
    "files/#0": "argument 2",
  });
  expect(origins(tool, "-a remote")).toMatchObject({ "": "argument 2", copier: "command line" });
});

test.each([
  [shop, "--pasword=hunter2", {}, "--pasword is not known"],
  [shop, "--por hunter2", {}, "--por is not known"],
  [shop, "-qxhunter2", {}, "-x is not known"],
  [shop, "--a\nb", {}, "--a\\nb is not known"],
  [shop, "-p", {}, "-p needs a value"],
  [shop, "--port", {}, "--port needs a value"],
  [shop, "--quiet=hunter2", {}, "--quiet takes no value"],
  [shop, "--help=hunter2", {}, "--help takes no value"],
  [shop, "-phunter2 -phunter2", {}, "-p may be given only once"],
  [shop, "--color=hunter2 --no-color", {}, "--color and --no-color"],
  [shop, "", { DB: "hunter2", constructor: "hunter2" }, "DB and constructor"],
  [tool, "hunter2", {}, "Argument 1 is not a command. Use one of copy, remote"],
  [tool, "remote add hunter2", {}, "Argument 3 is not a command"],
  [tool, "remote -a", {}, "-a is not known"],
  [tool, "copy hunter2", {}, "<dest> is missing"],
])("refuses the wrong use %#, and shows no value", (spec, args, env, reason) => {
  const error = failure(() => read(spec, args, { env }));
  expect(error).toMatchObject({ code: "C03200", key: undefined, message: expect.stringContaining(reason) });
  expect(error.message).not.toContain("hunter2");
});

const indexed = (index) => ({ args: "indexed", "args/index": index });
test.each([
  [{ z: { opt: "-p" } }, "no dash"],
  [{ z: { "opt/long": "help" } }, "built in"],
  [{ z: { "opt/long": "a=b" } }, "= in opt/long"],
  [{ z: { env: "A=b" } }, "= in env"],
  [{ z: { opt: "z", "opt/arg": "maybe" } }, "maybe"],
  [{ z: { opt: "z", "opt/flagvalue": "on" } }, "flagvalue"],
  [{ a: { opt: "a" }, z: { opt: "a" } }, "-a, which spec:/app/a has too"],
  [{ a: { "opt/long": "a" }, z: { opt: "#0", "opt/#0/long": "a" } }, "--a, which spec:/app/a has too"],
  [{ a: { env: "A" }, z: { env: "A" } }, "variable A"],
  [{ z: { args: "remaining" } }, "must end in /#"],
  [{ "a/#": { args: "remaining" }, "z/#": { args: "remaining" } }, "remaining arguments, which"],
  [{ z: { args: "all" } }, "Use indexed or remaining"],
  [{ "z/#": indexed("0") }, "must not end in /#"],
  [{ z: indexed("-1") }, "needs a number"],
  [{ a: indexed("0"), z: indexed("0") }, "args/index 0, which"],
  [{ a: indexed("0"), z: indexed("2") }, "no key has 1"],
  [{ "z/#/name": { opt: "n" } }, "wildcard"],
  [{ "": { command: "app" } }, "must be empty"],
  [{ z: { command: "z" } }, "spec:/app needs"],
  [{ ...tool, z: { command: "" } }, "empty command"],
  [{ ...tool, z: { command: "copy" } }, "command copy"],
  [{ ...tool, z: { command: "z", opt: "z" } }, "would overwrite"],
  [{ ...tool, "z/y": { opt: "y" } }, "Give spec:/app/z the metadata command"],
  [{ ...tool, "z/y": { command: "y" } }, "belongs to no command"],
])("names the key of the faulty specification %#", (spec, reason) => {
  const key = KeyName.parse(`spec:/app/${Object.keys(spec).at(-1)}`).toString();
  expect(failure(() => read(spec, ""))).toMatchObject({
    code: "C03200",
    key,
    message: expect.stringContaining(reason),
  });
});

test("--help gives the help and no key", () => {
  const { keys, help } = read(shop, "-q --help", { env: { PORT: "1" } });
  expect(keys.size).toBe(0);
  expect(help).toBe(`Usage: shop [OPTION...] [<files>...]

OPTIONS
  --help                      Print this help message
  -c, --color=[ARG], --no-color
                              When to use colour
  -p N, --port=N              Where to listen
  -q, --quiet                 Say less
  -t ARG, --tag=ARG

PARAMETERS
  files...

ENVIRONMENT VARIABLES
  DB, constructor
  FILES
  PORT                        Where to listen
  TAGS
`);
});

test.each([
  ["--help copy", {}, /^Usage: shop \[OPTION...] \[COMMAND \[...]\|\[<rest>...]]\n.*COMMANDS\n {2}copy +Copies\n/s],
  ["copy --help", {}, /^Usage: shop copy \[OPTION...] <source> <dest>\n.*VARIABLES\n {2}ALL\n {2}COPY_ALL\n$/s],
  ["remote --help", {}, /^Usage: shop remote \[OPTION...] \[COMMAND \[...]]\n.*VARIABLES\n {2}ALL\n$/s],
  ["--help", { usage: "Use it", prefix: "Well\n" }, /^Use it\nWell\n\nOPTIONS\n/],
])("the help for %j is that of its command", (args, more, expected) => {
  expect(read(openTool, args, more).help).toMatch(expected);
});

test("any text arrives unchanged, in each way to give it", () => {
  const ways = [
    (text) => [["--port", text], "port"],
    (text) => [[`--port=${text}`], "port"],
    (text) => [["-qp", text], "port"],
    (text) => [["--", text], "files/#0"],
  ];
  const texts = fc.string({ unit: fc.constantFrom("-", "=", "p", " ", "\n", "😀", ":", "help") });
  const property = fc.property(texts, fc.constantFrom(...ways), (text, way) => {
    const [args, path] = way(text);
    expect(table(read(shop, args))[path]).toBe(text);
  });
  fc.assert(property, { seed: 4 });
});
