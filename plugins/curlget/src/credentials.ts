import { readFileSync } from "node:fs";
import type { SecureContextOptions } from "node:tls";
import { ElektraError, ErrorCode } from "@elektra/core";
import { misconfigured, type Settings } from "./settings.js";

/** What proves who we are. It is read anew for each call, so that it can be replaced while a program runs. */
export interface Credentials {
  readonly authorization: string | undefined;
  readonly certificate: Pick<SecureContextOptions, "cert" | "key">;
}

export function readOptionFile({ option }: Settings, name: string): string | undefined {
  const file = option(name);
  try {
    return file && readFileSync(file, "utf8");
  } catch (cause) {
    const reason = `The file that the option ${name} names cannot be read (${String((cause as NodeJS.ErrnoException).code)}). Check its path and mode`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "curlget", file, cause });
  }
}

function readSecret(settings: Settings, name: "password" | "token"): string | undefined {
  const variable = settings.option(`${name}/env`);
  if (variable === undefined) return readOptionFile(settings, `${name}/file`)?.replace(/^\ufeff|\r?\n$/g, "");
  const secret = process.env[variable];
  if (!secret) throw misconfigured(`The environment variable that the option ${name}/env names is not set`);
  return secret;
}

function readAuthorization(settings: Settings): string | undefined {
  const token = readSecret(settings, "token")?.trim();
  if (token !== undefined) {
    if (/^[!-~]+$/.test(token)) return `Bearer ${token}`;
    throw misconfigured("The token must be one word of ASCII characters. Check its file or variable");
  }
  const user = settings.option("user");
  if (user === undefined) return undefined;
  // Only libelektra's mount writes a password into the table.
  const password = readSecret(settings, "password") ?? settings.option("password") ?? "";
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}

export function readCredentials(settings: Settings): Credentials {
  return {
    authorization: readAuthorization(settings),
    certificate: { cert: readOptionFile(settings, "tls/cert"), key: readOptionFile(settings, "tls/key") },
  };
}
