import type { SecureContextOptions } from "node:tls";
import { misconfigured, type Settings } from "./settings.js";

/** What proves who we are. It is read anew for each call, so that it can be replaced while a program runs. */
export interface Credentials {
  readonly authorization: string | undefined;
  readonly certificate: Pick<SecureContextOptions, "cert" | "key">;
}

function readAuthorization(settings: Settings): string | undefined {
  const token = settings.options.secret("token")?.().trim();
  if (token !== undefined) {
    if (/^[!-~]+$/.test(token)) return `Bearer ${token}`;
    throw misconfigured("The token must be one word of ASCII characters. Check its file or variable");
  }
  const user = settings.option("user");
  if (user === undefined) return undefined;
  // Only libelektra's mount writes a password into the table.
  const password = settings.options.secret("password")?.() ?? settings.option("password") ?? "";
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}

export function readCredentials(settings: Settings): Credentials {
  return {
    authorization: readAuthorization(settings),
    certificate: { cert: settings.options.file("tls/cert")?.(), key: settings.options.file("tls/key")?.() },
  };
}
