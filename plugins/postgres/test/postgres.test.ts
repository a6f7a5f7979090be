import { scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

// Mounting does not connect. The tests that need a server are in *.integration.ts.

async function mount(definition, mountpoint = "system:/app") {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const all = { "db/server": "db.invalid", "db/user": "app", ...definition };
  return scratch.mount(mountpoint, { backend: "db_backend", definition: all });
}

test.each([
  [{}, "postgres://db.invalid:5432/app?tree=system:/app"],
  [{ "db/driver": "postgres", "db/port": "1", "db/name": "a b" }, "postgres://db.invalid:1/a%20b?tree=system:/app"],
  [{ "db/server": "::1", "db/tree": "a&b" }, "postgres://[::1]:5432/app?tree=a%26b"],
  [{ "db/server": "/run/x", "db/password": "s3cret" }, "postgres://%2Frun%2Fx:5432/app?tree=system:/app"],
])("%o is located at %s", async (definition, location) => {
  expect(await mount(definition)).toBe(location);
});

test("each namespace of a cascading mountpoint has a tree of its own", async () => {
  expect(await mount({}, "/app")).toMatch(/tree=user:\/app$/);
});

test.each([
  [{ "db/server": "" }, /db\/server of the mountpoint system:\/app is missing/],
  [{ "db/server": "app:s3cret@db.invalid" }, /db\/server .* must be one host name/],
  [{ "db/port": "70000" }, /db\/port .* within 1-65535/],
  [{ "db/driver": "mysql" }, /db\/driver .* kdb mountOdbc/],
  [{ "db/sslmode": "s3cret" }, /db\/sslmode .* verify-full/],
  [{ "db/sslmod": "s3cret" }, /db\/sslmod .* is not known. The settings are/],
  [{ "phases/set/poststorage/#0": "fcrypt" }, /is not known/],
  [{ "db/timeout": "0" }, /db\/timeout .* above 0/],
  [{ "db/password/file": "s3cret" }, /db\/password\/file .* absolute path/],
])("%o is refused without showing the value", async (definition, message) => {
  const error = await mount(definition).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "C01200", message: expect.stringMatching(message) });
  expect(error.message).not.toContain("s3cret");
});
