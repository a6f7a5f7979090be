/** Plugins that ask their context for another. Some get it as a peer dependency. */
export const ASKING = ["filecheck", "http_backend", "python", "specload", "toml"];

/** Reads through each of them, and prints the value that it found or the package that it was told to install. */
export const ASKING_PROGRAM = String.raw`
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { resolve } from "node:path";
import { scratchDatabase } from "@elektra/testing";

const server = createServer((_, response) => response.end("port: 81")).listen(0, "127.0.0.1");
await once(server, "listening");
const url = "http://127.0.0.1:" + server.address().port;
const [path, toml, script, overlay] = ["a.yaml", "a.toml", "a.py", "a.eqd"].map((file) => resolve(file));
writeFileSync(path, "port: 81\n");
writeFileSync(toml, "port = 81\n");
writeFileSync(script, "class ElektraPlugin:\n    def get(self, returned, parentKey):\n        return 1\n");
writeFileSync(overlay, "");

const mounts = {
  filecheck: ["system:/a", { path, plugins: ["filecheck"], config: { "check/lineending": "", "valid/lineending": "LF" } }],
  http_backend: ["system:/a", { backend: "http_backend", definition: { url, decoder: "yaml" } }],
  python: ["system:/a", { path, plugins: ["python"], config: { script } }],
  specload: ["spec:/a", { path: overlay, plugins: ["specload"], config: { file: overlay } }],
  toml: ["system:/a", { path: toml }],
};
const seen = {};
for (const [name, [mountpoint, what]] of Object.entries(mounts)) {
  const { kdb, mount, warnings, close } = await scratchDatabase();
  try {
    await mount(mountpoint, what);
    seen[name] = (await kdb.get(mountpoint)).lookup(mountpoint + "/port")?.text ?? "read, with no such key";
    if (warnings.length > 0) throw warnings[0];
  } catch ({ message }) {
    seen[name] = /install the package @elektra\/[\w-]+/.exec(message)?.[0] ?? message;
  }
  await close();
}
server.close();
console.log(JSON.stringify(seen));
`;
