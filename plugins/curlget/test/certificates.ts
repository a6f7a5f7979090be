import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A private CA, for the length of a test. */
export function authority() {
  const folder = mkdtempSync(join(tmpdir(), "elektra-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const make = (name, ...options) => {
    const files = { cert: join(folder, `${name}.pem`), key: join(folder, `${name}.key`) };
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1".split(" ");
    execFileSync(
      "openssl",
      [...request, "-subj", `/CN=${name}`, "-out", files.cert, "-keyout", files.key, ...options],
      { stdio: "pipe" },
    );
    return { files, cert: readFileSync(files.cert), key: readFileSync(files.key) };
  };
  const ca = make("ca");
  return {
    ca,
    issue: (name, host = "IP:127.0.0.1") =>
      make(name, "-CA", ca.files.cert, "-CAkey", ca.files.key, "-addext", `subjectAltName=${host}`),
  };
}
