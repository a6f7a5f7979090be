import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const EXAMPLE = `
const config = await openConfig("/sw/acme/shop", {
  schema: z.object({ server: z.object({ port: z.number().int().default(8080) }) }),
  file: "./shop.toml",
  env: "SHOP",
  argv: process.argv.slice(2),
});
const port = config.value.server.port;
// @ts-expect-error
config.value.server.nothing;
const { namespace } = config.explain("server/port");
await config.set("server/port", 81);
const stop = await config.watch((next, change) => {});
await config.close();
console.log(JSON.stringify({ port, namespace }));
`;

export const APPLICATION = {
  imports: { "@elektra/highlevel": "openConfig", zod: "z" },
  body: EXAMPLE,
};

/** Bundles a project's main.mjs and main.cjs into a folder that has no node_modules in it or above it. */
export async function bundleApplication(project, folder) {
  for (const [format, file] of Object.entries({ esm: "main.mjs", cjs: "main.cjs" })) {
    const outfile = join(folder, file);
    await build({ entryPoints: [join(project, file)], outfile, bundle: true, platform: "node", format });
  }
}

export const saw = (port, namespace) => ({ exit: 0, stdout: `${JSON.stringify({ port, namespace })}\n`, stderr: "" });

/** Takes the example through each source of its one value. */
export async function expectApplication(expect, user, script) {
  const file = join(user.home, "shop.toml");
  const start = (args, variables) => user.run(["node", script, ...args], variables);

  expect(await start([])).toEqual(saw(8080, "default"));
  expect(readFileSync(file, "utf8")).toMatch(/port = 81\n/);
  expect(statSync(file).uid).toBe(65534);

  user.write("shop.toml", "[server]\nport = 80 # ours\n");
  expect(await start([])).toEqual(saw(80, "dir"));
  expect(await start([], { SHOP_SERVER_PORT: "82" })).toEqual(saw(82, "proc"));
  user.write("port", "83\n");
  expect(await start([], { SHOP_SERVER_PORT_FILE: join(user.home, "port") })).toEqual(saw(83, "proc"));
  expect(await start(["--server-port", "84"], { SHOP_SERVER_PORT: "82" })).toEqual(saw(84, "proc"));
  expect(await start(["--help"])).toEqual({ exit: 0, stdout: expect.stringContaining("--server-port"), stderr: "" });
  expect(readFileSync(file, "utf8")).toBe("[server]\nport = 81 # ours\n");
}
