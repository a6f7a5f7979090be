import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { expect, test } from "vitest";
import { typeErrors } from "../../../tools/repo/test/type-errors.js";
import { APP, application } from "./application.js";

const SCHEMAS = {
  zod: 'import { z } from "zod"; export const schema = z.object({ server: z.object({ port: z.number().default(80) }), hosts: z.array(z.object({ name: z.string() })) });',
  valibot:
    'import * as v from "valibot"; export const schema = v.object({ server: v.object({ port: v.optional(v.number(), 80) }), hosts: v.array(v.object({ name: v.string() })) });',
  arktype:
    'import { type } from "arktype"; export const schema = type({ server: { port: "number = 80" }, hosts: type({ name: "string" }).array() });',
};

const use = (name) => `
  import { openConfig } from "@elektra/highlevel";
  import { schema } from "./${name}.js";
  const config = await openConfig("/app", { schema, secrets: ["server/port"] });
  const port: number = config.value.server.port;
  await config.set("server/port", port);
  await config.set("hosts/#0/name", "a");
  await config.set("hosts", config.value.hosts);
  await config.watch((next, { previous }) => void (next.server.port - previous.server.port));
  config.explain("hosts/#1");
  // @ts-expect-error
  await config.set("server/port", "81");
  // @ts-expect-error
  await config.set("server/prot", 81);
  // @ts-expect-error
  await config.set("hosts/#0/name", 1);
  // @ts-expect-error
  config.explain("hosts/first");
  // @ts-expect-error
  config.value.server.port = 81;
  // @ts-expect-error
  await openConfig("/app", { schema, secrets: ["server/prot"] });`;

test("paths and values are checked at compile time, for each library and for a generated schema", async () => {
  const { kdb, env } = await application();
  const rules = {
    "server/port": { type: "unsigned_short", default: "80", description: "Ends */ early" },
    "hosts/#/name": { require: "" },
    hosts: { require: "" },
    "odd name/_": { type: "enum", "check/enum/#0": 'a"b' },
  };
  await kdb.update("spec:/", (keys) =>
    keys.append(Object.entries(rules).map(([path, meta]) => new Key(`spec:${APP}/${path}`, "", meta))),
  );
  const command = join(import.meta.dirname, "../../../tools/kdb/dist/kdb.cjs");
  const generated = execFileSync(process.execPath, [command, "gen", "typescript", APP], { env, encoding: "utf8" });

  const files = new Map(
    Object.entries({ ...SCHEMAS, generated }).flatMap(([name, source]) => [
      [join(import.meta.dirname, `${name}.ts`), source],
      [join(import.meta.dirname, `use-${name}.ts`), use(name)],
    ]),
  );
  expect(typeErrors(files)).toBe("");
});
