import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** An authority `ca`, a `server` at 127.0.0.1, a `client` named app, a `nameless` one, and an unrelated `stranger`. */
export function makeCertificates() {
  const folder = mkdtempSync(join(tmpdir(), "elektra-tls-"));
  const make = (name, subject, ...more) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
    const args = ["req", "-x509", "-days", "2", "-subj", subject, ...key, "-out", `${name}.crt`, ...more];
    execFileSync("openssl", args, { cwd: folder, stdio: "pipe" });
  };
  const signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"];
  make("ca", "/CN=Test authority");
  make("stranger", "/CN=Another authority");
  make("server", "/CN=server", ...signed, "-addext", "subjectAltName=IP:127.0.0.1");
  make("client", "/CN=app", ...signed);
  make("nameless", "/O=tests", ...signed);
  return {
    path: (file) => join(folder, file),
    text: (file) => readFileSync(join(folder, file), "utf8"),
    remove: () => rmSync(folder, { recursive: true }),
  };
}
