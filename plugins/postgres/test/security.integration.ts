import { writeFileSync } from "node:fs";
import { inspect } from "node:util";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { startPostgres } from "../../../tools/bench/src/servers/postgres.js";
import { makeCertificates } from "./certificates.js";
import { failure, mounted, put, startScript, values } from "./scenarios.js";

const PASSWORD = "s3cret pässword";
const HBA = `
host all admin 127.0.0.0/8 trust
hostssl all app 127.0.0.0/8 cert
hostssl all writer,reader 127.0.0.0/8 scram-sha-256`;

let server;
let certificates;
beforeAll(async () => {
  certificates = makeCertificates();
  const files = Object.fromEntries(
    ["server.crt", "server.key", "ca.crt"].map((file) => [file, certificates.text(file)]),
  );
  server = await startPostgres(
    { listen_addresses: "127.0.0.1,127.0.0.2", fsync: "off", ssl: "on", ssl_ca_file: "ca.crt" },
    { ...files, "pg_hba.conf": HBA },
  );
  await server.query(`CREATE USER writer PASSWORD '${PASSWORD}'; CREATE USER reader PASSWORD '${PASSWORD}';
    GRANT CREATE ON SCHEMA public TO writer; CREATE USER app IN ROLE writer`);
  writeFileSync(certificates.path("password"), `${PASSWORD}\r\n`);
}, 60_000);
afterAll(async () => {
  await server?.close();
  certificates.remove();
});
afterEach(() => void vi.unstubAllEnvs());

function mount(settings) {
  const all = { server: "127.0.0.1", port: String(server.port), name: "postgres", user: "writer", ...settings };
  const inFolder = (name, value) => (/cert$|key$|file$/.test(name) ? certificates.path(value) : value);
  const definition = Object.entries(all).map(([name, value]) => [`db/${name}`, inFolder(name, value)]);
  return mounted({ backend: "db_backend", definition: Object.fromEntries(definition) });
}
const WITH_FILE = { "password/file": "password" };

test.each([
  ["a password in a file, and a verified server", { ...WITH_FILE, sslrootcert: "ca.crt" }],
  ["a password in a variable of its own", { "password/env": "OWN" }, { OWN: PASSWORD, PGPASSWORD: "other" }],
  ["PGPASSWORD", { sslmode: "require" }, { PGPASSWORD: PASSWORD }],
  ["a client certificate", { user: "app", sslrootcert: "ca.crt", sslcert: "client.crt", sslkey: "client.key" }],
  ["verify-ca and another address", { ...WITH_FILE, server: "127.0.0.2", sslmode: "verify-ca", sslrootcert: "ca.crt" }],
])("connects with %s", async (name, settings, env = {}) => {
  for (const [variable, value] of Object.entries(env)) vi.stubEnv(variable, value);
  const scratch = await mount(settings);
  await put(scratch.kdb, "how", name);
  expect(await values(await scratch.open())).toEqual({ how: name });
  expect(scratch.warnings).toEqual([]);
});

test.each([
  [{ "password/env": "WRONG" }, /password authentication failed.*Check db\/user/],
  [{ "password/env": "UNSET" }, /db\/password\/env .* is not set/],
  [{ "password/file": "absent" }, /db\/password\/file .* cannot be read \(ENOENT\)/],
  [{ ...WITH_FILE, sslrootcert: "stranger.crt" }, /certificate.*Check db\/sslmode/],
  [{ ...WITH_FILE, sslmode: "require", sslrootcert: "stranger.crt" }, /certificate/],
  [{ ...WITH_FILE, sslmode: "verify-full" }, /certificate/],
  [{ ...WITH_FILE, server: "127.0.0.2", sslrootcert: "ca.crt" }, /does not match/],
  [{ ...WITH_FILE, sslmode: "disable" }, /no encryption/],
  [{ user: "app" }, /requires a valid client certificate/],
  [{ ...WITH_FILE, name: "absent" }, /does not exist. Create it/],
])("refuses %o, and shows no password", async (settings, message) => {
  vi.stubEnv("WRONG", "s3cret, but wrong");
  const error = await failure(values((await mount(settings)).kdb));
  expect(error.message).toMatch(message);
  expect(inspect(error)).not.toContain("s3cret");
});

test("a missing password is explained, and leaves no connection that keeps the process alive", async () => {
  const script = startScript(await mount({}), "await kdb.get(APP).catch((error) => console.error(error.message));");
  expect(await script.ended).toEqual({ code: 0, stderr: expect.stringMatching(/asks for a password. Set PGPASSWORD/) });
});

test("a password that libelektra has put in the mount table works, with a warning", async () => {
  const scratch = await mount({ password: PASSWORD });
  await put(scratch.kdb, "how", "stored");
  expect(scratch.warnings[0].message).toMatch(/db\/password .* every user can read/);
  expect(inspect(scratch.warnings)).not.toContain("s3cret");
});

test("a user who may only read can read, and is told why a set fails", async () => {
  await put((await mount(WITH_FILE)).kdb, "how", "granted");
  await server.query("GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader");
  const { kdb } = await mount({ ...WITH_FILE, user: "reader" });
  expect(await values(kdb)).toEqual({ how: "granted" });
  expect((await failure(put(kdb, "how", "denied"))).message).toMatch(/permission denied.*grant/);
});
