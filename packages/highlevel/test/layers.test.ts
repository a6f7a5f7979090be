import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { APP, application } from "./application.js";

const port = z.object({ port: z.number().default(0) });

test("the order is command line, environment, file, user, system, specification, schema", async () => {
  const { start, put, write, at } = await application();
  const open = (argv, variables) => start({ schema: port, file: "./shop.json", env: "SHOP", argv }, variables);
  const seen = [(await open()).value.port];
  for (const step of [
    () => put("spec:port", "", { default: "1" }),
    () => put("system:port", "2"),
    () => put("user:port", "3"),
    () => write("shop.json", '{\n"port": 4 }'),
  ]) {
    await step();
    seen.push((await open()).value.port);
  }
  seen.push((await open([], { SHOP_PORT: "5" })).value.port);
  const config = await open(["--port=6"], { SHOP_PORT: "5" });
  expect([...seen, config.value.port]).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect(config.explain("port")).toMatchObject({
    key: `proc:${APP}/port`,
    namespace: "proc",
    file: "--port",
    shadowed: [
      { value: "5", file: "$SHOP_PORT" },
      { namespace: "dir", value: "4", file: at("shop.json"), line: 2 },
      { namespace: "user", value: "3" },
      { namespace: "system", value: "2" },
      { namespace: "default", value: "1" },
    ],
  });
});

test("an array replaces the one behind it, and one element's member can be overridden", async () => {
  const { start, mount, write } = await application();
  const schema = z.object({ hosts: z.array(z.object({ name: z.string(), port: z.number().optional() })) });
  await mount(`system:${APP}`, { path: "./system.json", plugins: ["json"] });
  write("system.json", '{ "hosts": [{ "name": "a", "port": 1 }, { "name": "b" }] }');
  expect((await start({ schema, env: "SHOP" }, { SHOP_HOSTS_0_PORT: "9" })).value.hosts).toEqual([
    { name: "a", port: 9 },
    { name: "b" },
  ]);
  write("shop.yaml", "hosts:\n  - name: c\n");
  expect((await start({ schema, file: "shop.yaml" })).value.hosts).toEqual([{ name: "c" }]);
  expect((await start({ schema, env: "SHOP" }, { SHOP_HOSTS: '[{"name":"d"}]' })).value.hosts).toEqual([{ name: "d" }]);
  expect((await start({ schema, env: "SHOP" }, { SHOP_HOSTS: "" })).value.hosts).toEqual([]);
});

test.each([
  [z.record(z.string(), z.number()), { SHOP_X_MAX_AGE: "1" }, { max_age: 1 }],
  [z.record(z.string(), z.object({ maxAge: z.number() })), { SHOP_X_MY_DB_MAX_AGE: "1" }, { my_db: { maxAge: 1 } }],
  [z.object({ logFile: z.string(), log: z.string().optional() }), { SHOP_X_LOG_FILE: "a" }, { logFile: "a" }],
  [z.object({ useHTTPProxy2: z.boolean() }), { SHOP_X_USE_HTTP_PROXY2: "On" }, { useHTTPProxy2: true }],
  [z.union([z.literal("auto"), z.number()]), { SHOP_X: "auto" }, "auto"],
  [z.union([z.literal("auto"), z.number()]), { SHOP_X: "4" }, 4],
  [z.number().nullable(), { SHOP_X: "null" }, null],
  [z.bigint(), { SHOP_X: "9007199254740993" }, 9007199254740993n],
  [z.string().transform((text) => text.length), { SHOP_X: "1234" }, 4],
  [z.string().refine(async (text) => text === "a"), { SHOP_X: "a" }, "a"],
])("variables (%#)", async (x, variables, expected) => {
  const config = await (await application()).start({ schema: z.object({ x }), env: "SHOP" }, variables);
  expect(config.value.x).toEqual(expected);
});

test.each([
  [z.object({ x: z.number() }), { SHOP_X: "9007199254740993" }, "from $SHOP_X"],
  [z.object({ x: z.number() }), { SHOP_X: "" }, "from $SHOP_X"],
  [z.object({ x: z.string() }), { SHOP_X: "a", SHOP_X_FILE: "b" }, "set the same value"],
  [z.object({ x: z.string() }), { SHOP_X_FILE: "absent" }, "SHOP_X_FILE names a file that cannot be read"],
  [z.object({ aB: z.string(), a: z.object({ b: z.string() }) }), { SHOP_A_B: "" }, "may mean aB or a/b"],
])("wrong variables (%#)", async (schema, variables, reason) => {
  await expect((await application()).start({ schema, env: "SHOP" }, variables)).rejects.toThrow(reason);
});

test("secrets from a file, the schema and the specification are masked, except in the value itself", async () => {
  const { start, write, at, put } = await application();
  const schema = z.object({
    db: z.object({ a: z.string(), b: z.string().meta({ secret: true }), c: z.string(), d: z.string() }),
  });
  write("a", "\ufeffalpha\r\n");
  await put("spec:db/c", "", { secret: "1" });
  for (const [name, value] of Object.entries({ a: "older", b: "beta", c: "gamma", d: "delta" }))
    await put(`user:db/${name}`, value);
  const config = await start({ schema, env: "SHOP" }, { SHOP_DB_A_FILE: at("a") });
  expect(config.value.db).toEqual({ a: "alpha", b: "beta", c: "gamma", d: "delta" });
  const shown = inspect([config, config.value, config.explain("db"), config.explain("db/a")], { depth: 9 });
  expect(shown).toContain("delta");
  expect(shown).not.toMatch(/alpha|older|beta|gamma/);
});

test("a specification's options, variables, arguments, links and checks apply", async () => {
  const { start, put, kdb, warnings } = await application();
  const schema = z.object({ port: z.number(), home: z.string(), files: z.array(z.string()), alias: z.number() });
  await put("spec:port", "", { opt: "p", "check/range": "1-99" });
  await put("spec:home", "", { env: "SHOP_ELSEWHERE" });
  await put("spec:files/#", "", { args: "remaining" });
  await put("spec:alias", "", { "fallback/#0": `${APP}/port` });
  const open = (value) => start({ schema, argv: ["-p", value, "a", "b"] }, { SHOP_ELSEWHERE: "/h" });
  expect((await open("5")).value).toEqual({ port: 5, home: "/h", files: ["a", "b"], alias: 5 });
  await expect(open("100")).rejects.toMatchObject({
    issues: [{ path: "port", file: "-p", message: expect.stringContaining("1-99") }],
  });
  expect([warnings, (await kdb.get(`user:${APP}`)).size]).toEqual([[], 0]);
});

test("--help lists the options, and an unknown one is an error", async () => {
  const { start } = await application();
  const schema = z.object({
    maxUsers: z.number().default(5).describe("How many may shop"),
    mode: z.enum(["a", "b"]).optional(),
    hosts: z.array(z.string()).default([]),
    token: z.string().default("hunter2").meta({ secret: true }),
  });
  let help;
  await start({ schema, env: "SHOP", argv: ["--help"], onHelp: (text) => (help = text) });
  expect(help).toMatch(/--max-users=NUMBER +How many may shop \(default: 5; \$SHOP_MAX_USERS\)/);
  expect(help).toContain("--mode=a|b");
  expect(help).not.toContain("hunter2");
  expect((await start({ schema, argv: ["--hosts", "a,b", "--hosts=c"] })).value.hosts).toEqual(["a,b", "c"]);
  await expect(start({ schema, argv: ["--max-user=1"] })).rejects.toThrow("--max-user");
});

test("set changes one line of the file, after the schema and the specification have agreed", async () => {
  const { start, write, read, put } = await application();
  const schema = z.object({
    server: z.object({ port: z.number().max(99), name: z.string().optional() }),
    debug: z.boolean().optional(),
  });
  const text = "# ours\n[server]\nport = 80 # usual\n";
  write("shop.toml", text);
  await put("spec:server/port", "", { "check/range": "10-999" });
  const config = await start(
    { schema, file: "./shop.toml", env: "SHOP" },
    { SHOP_SERVER_NAME: "from outside", SHOP_SERVER_PORT: "70" },
  );
  await expect(config.set("server/port", 100)).rejects.toMatchObject({ issues: [{ path: "server/port" }] });
  await expect(config.set("server/port", 9)).rejects.toMatchObject({ module: "range" });
  await config.set("server/port", 81);
  expect([read("shop.toml"), config.value.server.port]).toEqual([text.replace("80", "81"), 70]);
  await config.set("debug", true);
  expect([read("shop.toml"), config.value.debug]).toEqual([expect.stringContaining("debug = true"), true]);
  await config.set("debug", undefined);
  expect(read("shop.toml")).toBe(text.replace("80", "81"));
});

test("setting an element keeps the rest of an array that comes from elsewhere, but not from the environment", async () => {
  const { start, kdb } = await application();
  const schema = z.object({ hosts: z.array(z.string()).default(["a", "b"]) });
  const config = await start({ schema });
  await config.set("hosts/#1", "c");
  expect([config.value.hosts, config.explain("hosts").namespace]).toEqual([["a", "c"], "user"]);
  const inFile = await start({ schema, file: "shop.json", env: "SHOP" }, { SHOP_HOSTS: "x,y" });
  await inFile.set("hosts/#0", "d");
  expect((await start({ schema, file: "shop.json" })).value.hosts).toEqual(["d", "c"]);
  expect(Array.from(await kdb.get(`user:${APP}`), ({ value }) => value)).toEqual(["", "a", "c"]);
});

test.each(["shop.json", "shop.toml", "shop.yaml", undefined])(
  "what is set in %s is what a new start reads",
  async (file) => {
    const { start } = await application();
    const schema = z.object({
      a: z.object({ text: z.string(), number: z.number(), flag: z.boolean(), list: z.array(z.number()) }).optional(),
    });
    const config = await start({ schema, file });
    const number = fc.oneof(
      fc.integer(),
      fc.integer().map((whole) => whole / 8),
    );
    const text = fc.oneof(fc.string(), fc.constantFrom("", "80", "true", "null", "a,b"));
    const value = fc.record({ text, number, flag: fc.boolean(), list: fc.array(number, { maxLength: 3 }) });
    const property = fc.asyncProperty(value, async (a) => {
      await config.set("a", a);
      expect((await start({ schema, file })).value).toEqual({ a });
    });
    await fc.assert(property, { seed: 7, numRuns: 20 });
  },
);
