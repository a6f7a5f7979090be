import { inspect } from "node:util";
import { ConfigError } from "@elektra/highlevel";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { application } from "./application.js";

const valibot = v.object({
  server: v.object({ port: v.optional(v.pipe(v.number(), v.maxValue(65535)), 8080), maxUsers: v.optional(v.number()) }),
  name: v.optional(v.pipe(v.string(), v.minLength(3)), "shop"),
  debug: v.optional(v.boolean(), false),
  ports: v.optional(v.array(v.number())),
  tls: v.optional(v.object({ cert: v.string() })),
  pin: v.optional(v.number()),
});

const SCHEMAS = {
  zod: z.object({
    server: z.object({ port: z.number().max(65535).default(8080), maxUsers: z.number().optional() }),
    name: z.string().min(3).default("shop"),
    debug: z.boolean().default(false),
    ports: z.array(z.number()).optional(),
    tls: z.object({ cert: z.string() }).optional(),
    pin: z.number().optional(),
  }),
  "zod/mini": mini.object({
    server: mini.object({
      port: mini._default(mini.number().check(mini.lte(65535)), 8080),
      maxUsers: mini.optional(mini.number()),
    }),
    name: mini._default(mini.string().check(mini.minLength(3)), "shop"),
    debug: mini._default(mini.boolean(), false),
    ports: mini.optional(mini.array(mini.number())),
    tls: mini.optional(mini.object({ cert: mini.string() })),
    pin: mini.optional(mini.number()),
  }),
  valibot,
  "valibot with JSON Schema": toStandardJsonSchema(valibot),
  arktype: type({
    server: { port: "number <= 65535 = 8080", "maxUsers?": "number" },
    name: "string >= 3 = 'shop'",
    debug: "boolean = false",
    "ports?": "number[]",
    "tls?": { cert: "string" },
    "pin?": "number",
  }),
};

describe.each(Object.entries(SCHEMAS))("%s", (_library, schema) => {
  test("with no configuration at all, there are the defaults", async () => {
    const config = await (await application()).start({ schema, file: "./shop.toml", env: "SHOP", argv: [] });
    expect(config.value).toEqual({ server: { port: 8080 }, name: "shop", debug: false });
    expect(Object.isFrozen(config.value.server)).toBe(true);
    expect(config.explain("server/port")).toEqual({
      key: "default:/sw/acme/shop/server/port",
      namespace: "default",
      value: 8080,
      shadowed: [],
    });
  });

  test("variables and options get the schema's names and types", async () => {
    const variables = {
      SHOP_SERVER_MAX_USERS: "7",
      SHOP_NAME: "007",
      SHOP_PORTS: "1, 2",
      SHOP_TLS_CERT: "true",
      SHOP_OTHER: "x",
    };
    const config = await (
      await application()
    ).start({ schema, env: "SHOP", argv: ["--debug", "--server-port", "81"] }, variables);
    expect(config.value).toEqual({
      server: { port: 81, maxUsers: 7 },
      name: "007",
      debug: true,
      ports: [1, 2],
      tls: { cert: "true" },
    });
    expect(["ports/#1", "server/port"].map((path) => config.explain(path).file)).toEqual([
      "$SHOP_PORTS",
      "--server-port",
    ]);
  });

  test("one error lists every invalid value with its source, and no secret", async () => {
    const { start, write, at } = await application();
    write("shop.toml", '# ours\nname = "12"\n');
    const variables = { SHOP_SERVER_PORT: "70000", SHOP_PIN: "hunter2" };
    const error = await start({ schema, file: "shop.toml", env: "SHOP", secrets: ["pin"] }, variables).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.issues.toSorted((a, b) => a.path.localeCompare(b.path))).toMatchObject([
      { path: "name", file: at("shop.toml"), line: 2, message: expect.stringContaining("3") },
      { path: "pin", file: "$SHOP_PIN" },
      { path: "server/port", file: "$SHOP_SERVER_PORT", message: expect.stringContaining("65535") },
    ]);
    expect(error.message).toContain(`from ${at("shop.toml")}:2:`);
    expect(inspect(error, { depth: 9 })).not.toContain("hunter2");
  });
});
