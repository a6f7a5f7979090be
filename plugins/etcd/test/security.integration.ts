import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { inspect, promisify } from "node:util";
import { valuesOf } from "@elektra/testing";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { startEtcd } from "../../../tools/bench/src/servers/etcd.js";
import { makeCertificates } from "../../postgres/test/certificates.js";
import { APP, eventually, failure, mounted, put, values } from "../../postgres/test/scenarios.js";

const PASSWORD = "s3cret pässword";

let cluster;
let certificates;

/** As root. */
function etcdctl(...args) {
  const { path } = certificates;
  const tls = [`--cacert=${path("ca.crt")}`, `--cert=${path("nameless.crt")}`, `--key=${path("nameless.key")}`];
  const common = [`--endpoints=https://${cluster.endpoints}`, "--user=root:root", "--command-timeout=30s"];
  return promisify(execFile)("etcdctl", [...tls, ...common, "--dial-timeout=30s", ...args]);
}

beforeAll(async () => {
  certificates = makeCertificates();
  const { path } = certificates;
  cluster = await startEtcd(1, [
    `--cert-file=${path("server.crt")}`,
    `--key-file=${path("server.key")}`,
    `--trusted-ca-file=${path("ca.crt")}`,
    "--client-cert-auth",
    "--bcrypt-cost=4",
  ]);
  writeFileSync(path("password"), `${PASSWORD}\n`);
  await etcdctl("user", "add", `app:${PASSWORD}`);
  for (const line of [
    "user add root:root",
    "user grant-role root root",
    "role add app",
    "role grant-permission app --prefix readwrite /app/",
    "user grant-role app app",
    "auth enable",
  ])
    await etcdctl(...line.split(" "));
}, 60_000);
afterAll(async () => {
  await cluster?.close();
  certificates.remove();
});
afterEach(() => void vi.unstubAllEnvs());

function mount(settings) {
  const tls = { "tls/ca": "ca.crt", "tls/cert": "nameless.crt", "tls/key": "nameless.key" };
  const all = {
    endpoints: cluster.endpoints,
    prefix: "/app",
    user: "app",
    "password/file": "password",
    ...tls,
    ...settings,
  };
  const inFolder = (name, value) => (value && /^tls\/|file$/.test(name) ? certificates.path(value) : value);
  const definition = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, inFolder(name, value)]));
  return mounted({ backend: "etcd", definition });
}

test.each([
  ["a file", {}],
  ["a variable of its own", { "password/file": "", "password/env": "OWN" }, "OWN"],
  ["ETCDCTL_PASSWORD", { "password/file": "" }, "ETCDCTL_PASSWORD"],
])("connects with TLS, a client certificate and a password in %s", async (name, settings, variable) => {
  if (variable) vi.stubEnv(variable, PASSWORD);
  const scratch = await mount(settings);
  await put(scratch.kdb, "how", name);
  expect(await values(await scratch.open())).toEqual({ how: name });
});

test.each([
  [{ "password/file": "", "password/env": "WRONG" }, /authentication failed.*Check the user/],
  [{ "password/file": "" }, /user app needs a password/],
  [{ user: "" }, /Mount it with a user|Grant the user/],
  [{ prefix: "/other" }, /permission denied. Grant/],
  [{ "tls/ca": "stranger.crt" }, /certificate.*tls\/ca/],
  [{ "tls/cert": "", "tls/key": "" }, /certificate.*tls\/cert/],
  [{ "tls/cert": "client.crt", "tls/key": "client.key" }, /no common name/],
  [{ "tls/key": "stranger.key" }, /tls\/key/],
  [{ "tls/ca": "", "tls/cert": "", "tls/key": "" }, /etcds:/],
])("refuses %o, and shows no password", async (settings, message) => {
  vi.stubEnv("WRONG", "s3cret, but wrong");
  const error = await failure(values((await mount(settings)).kdb));
  expect(error).toMatchObject({ code: "C01100", message: expect.stringMatching(message) });
  expect(inspect(error)).not.toContain("s3cret");
});

test("a watch and a writer log in again when their tokens are gone", async () => {
  const scratch = await mount({});
  await put(scratch.kdb, "how", "before");
  let seen;
  await (await scratch.open()).watch(APP, ({ keys }) => (seen = valuesOf(keys, APP)));
  // Removing a user ends all of its sessions.
  await etcdctl("user", "delete", "app");
  await etcdctl("user", "add", `app:${PASSWORD}`);
  await etcdctl("user", "grant-role", "app", "app");
  for (const how of ["after", "later"]) {
    await put(scratch.kdb, "how", how);
    await eventually(() => expect(seen).toEqual({ how }));
  }
});
