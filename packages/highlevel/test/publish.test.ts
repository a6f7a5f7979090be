import { publishSchema, specificationSchema } from "@elektra/highlevel";
import fc from "fast-check";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { APP, application } from "./application.js";

async function published(schema) {
  const app = await application();
  const publish = (other) =>
    publishSchema(APP, { schema: other, paths: app.paths, onWarning: (warning) => app.warnings.push(warning) });
  await publish(schema);
  const accepts = (path, text) =>
    app.put(`user:${path}`, text).then(
      () => true,
      (error) => (error.code.startsWith("C03") ? false : error),
    );
  return { ...app, publish, accepts };
}

test.each([
  [z.number().int().min(1).max(65535), ["1", "65535"], ["0", "65536", "1.5", "abc"]],
  [z.number().positive().lt(1), ["0.5", "1e-9"], ["0", "1", "-1", "nan"]],
  [z.literal([1, 3]), ["3"], ["2"]],
  [z.boolean(), ["true", "0"], ["maybe"]],
  [z.enum(["a", "b"]), ["b"], ["c"]],
  [z.union([z.literal("a"), z.literal("b")]), ["b"], ["c"]],
  [z.string().min(2).max(3), ["ab", "a\nb"], ["a", "abcd"]],
  [z.string().regex(/^(?:[\w-]+\.)+\d{2}$/), ["a-b.c.12"], ["a b.12", "a.1"]],
  [z.ipv4(), ["127.0.0.1"], ["256.0.0.1"]],
  [z.uuid(), ["123e4567-e89b-12d3-a456-426614174000"], ["123"]],
])("other writers are held to the schema (%#)", async (x, valid, invalid) => {
  const { accepts } = await published(z.object({ x: x.optional() }));
  const verdicts = [];
  for (const text of [...valid, ...invalid]) verdicts.push(await accepts("x", text));
  expect(verdicts).toEqual([...valid.map(() => true), ...invalid.map(() => false)]);
});

test("a published pattern accepts what the schema's does", async () => {
  const { publish, accepts, warnings } = await published(z.object({}));
  const pieces = [
    "a",
    "\\.",
    ".",
    "\\d",
    "[a-c]",
    "[^\\d-]",
    "[\\]a^]",
    "[\\\\.]",
    "(?:a|1)",
    "\\/",
    "\\-",
    "a{1,2}?",
    "b*",
  ];
  const pattern = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 2 })
    .map((all) => new RegExp(`^${all.join("")}$`));
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."ab1.-]^\\/"), minLength: 1, maxLength: 2 }), {
    minLength: 6,
    maxLength: 6,
  });
  const property = fc.asyncProperty(pattern, texts, async (expression, samples) => {
    await publish(z.object({ x: z.record(z.string(), z.string().regex(expression)) }));
    for (const text of samples) expect(await accepts(`x/n${Math.random()}`, text)).toBe(expression.test(text));
  });
  await fc.assert(property, { seed: 3, numRuns: 25 });
  expect(warnings.filter(({ module }) => module === "highlevel")).toEqual([]);
});

test("publishing changes nothing for the application, and again keeps what others have added", async () => {
  const schema = z.object({
    port: z.number().default(80),
    hosts: z
      .array(z.object({ name: z.string(), tls: z.boolean().default(true) }))
      .max(1)
      .optional(),
    tls: z.object({ port: z.number().default(443), cert: z.string() }).optional(),
    odd: z.number().multipleOf(2).optional(),
  });
  const { start, kdb, publish, accepts, warnings } = await published(schema);
  expect(warnings.map(({ key }) => key)).toEqual([`spec:${APP}/odd`]);
  expect([await accepts("hosts/#0/name", "a"), await accepts("hosts/#1/name", "b")]).toEqual([true, false]);
  expect((await start({ schema })).value).toEqual({ port: 80, hosts: [{ name: "a", tls: true }] });

  await kdb.update(`spec:${APP}`, (keys) => keys.lookup(`spec:${APP}/port`).setMeta("opt", "p"));
  await publish(z.object({ port: z.string() }));
  const [port, ...others] = await kdb.get(`spec:${APP}`);
  expect([others, ...["opt", "type", "default", "require"].map((entry) => port.getMeta(entry))]).toEqual([
    [],
    "p",
    "string",
    undefined,
    "",
  ]);
});

test("a schema that cannot describe itself says what to do", async () => {
  await expect(published(v.object({}))).rejects.toThrow("toStandardJsonSchema");
});

test("a specification serves as the schema, without being stored", async () => {
  const { start, kdb } = await application();
  const schema = specificationSchema({
    "server/port": { type: "unsigned_short", default: "80", opt: "p" },
    "server/debug": { type: "boolean", default: "no" },
    size: { type: "unsigned_long_long" },
    "hosts/#/name": { require: "" },
  });
  expect((await start({ schema })).value).toEqual({ server: { port: 80, debug: false } });
  const config = await start({ schema, env: "SHOP", argv: ["-p81"] }, { SHOP_SIZE: "5", SHOP_HOSTS_0_NAME: "1" });
  expect(config.value).toEqual({ server: { port: 81, debug: false }, size: 5n, hosts: [{ name: "1" }] });
  await expect(config.set("server/port", 70000)).rejects.toMatchObject({ module: "type" });
  await config.set("server/debug", true);
  await expect(start({ schema, argv: ["-p", "70000"] })).rejects.toMatchObject({
    issues: [{ path: "server/port", file: "-p" }],
  });
  expect(Array.from(await kdb.get(APP), ({ name }) => name.toString())).toEqual([`user:${APP}/server/debug`]);
});

test("rules that version 1 has published are replaced, and those of others stay", async () => {
  const { put, kdb, paths } = await application();
  const mark = "1\ncheck/range\ndefault\ntype";
  await put("spec:workers", "", {
    "check/range": "1-64",
    default: "4",
    type: "long_long",
    "internal/published": mark,
    description: "ours",
  });
  await publishSchema(APP, { schema: z.object({ name: z.string().optional() }), paths });
  expect((await kdb.get(`spec:${APP}`)).lookup(`spec:${APP}/workers`).metaEntries()).toEqual([["description", "ours"]]);
});
