import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { scratchDatabase } from "@elektra/testing";
import { afterAll, beforeEach, onTestFinished, vi } from "vitest";

// For the tests of crypto, fcrypt and gpgme.

/** A scratch GNUPGHOME, which lasts as long as the test file. */
export function keyring() {
  const home = mkdtempSync(join(tmpdir(), "elektra-gpg-"));
  const options = { env: { ...process.env, GNUPGHOME: home }, stdio: "pipe" };
  const gpg = (args, input) => execFileSync("gpg", ["--batch", "--disable-dirmngr", ...args], { ...options, input });
  const newest = () =>
    [
      ...gpg(["--with-colons", "-K"])
        .toString()
        .matchAll(/^sec:.*\nfpr:+(\w+)/gm),
    ].at(-1)[1];
  afterAll(() => {
    execFileSync("gpgconf", ["--kill", "all"], options);
    rmSync(home, { recursive: true, force: true });
  });
  return {
    home,
    gpg,
    use: () => void vi.stubEnv("GNUPGHOME", home),
    generate(name) {
      gpg(["--passphrase", "", "--quick-generate-key", name, "future-default", "default", "never"]);
      return newest();
    },
    /** The key with which libelektra made the fixtures. */
    importTestKey() {
      gpg(["--import"], readFileSync(join(import.meta.dirname, "fixtures/test-key.asc")));
      gpg(["--import-ownertrust"], `${newest()}:6:\n`);
      return newest();
    },
  };
}

/** The keyring that each test starts with. */
export function ownKeyring() {
  const ring = keyring();
  beforeEach(ring.use);
  afterAll(() => vi.unstubAllEnvs());
  return { ...ring, key: ring.importTestKey() };
}

export async function database(plugins) {
  const scratch = await scratchDatabase({ plugins });
  onTestFinished(() => scratch.close());
  return scratch;
}
