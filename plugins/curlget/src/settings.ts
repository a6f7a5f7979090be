import { ElektraError, ErrorCode } from "@elektra/core";
import type { Settings as Options } from "@elektra/core/plugin";

/** The options that say how to reach the server. Messages never show a value, which may be a misplaced secret. */
export interface Settings {
  /** In milliseconds. */
  readonly timeout: number;
  readonly poll: number;
  /** The form field of an upload by POST. Undefined for PUT. */
  readonly postField: string | undefined;
  readonly option: (name: string) => string | undefined;
  readonly options: Options;
}

const FILE_OPTIONS = ["password/file", "token/file", "tls/ca", "tls/cert", "tls/key"];

export function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "curlget" });
}

export function secretInTable(option: string): ElektraError {
  return misconfigured(
    `The option ${option} puts a secret into the mount table, which every user can read. Use ${option}/env or ${option}/file`,
  );
}

export function parseUrl(text: string, subject: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    throw misconfigured(`${subject} must be a URL that starts with http:// or https://`);
  if (url.username !== "" || url.password !== "")
    throw misconfigured(`${subject} holds credentials. Use the options user, and password/env or password/file`);
  url.hash = "";
  return url;
}

export function readSettings(options: Options): Settings {
  const option = (name: string): string | undefined => options.text(name);
  for (const name of ["url", "url/get", "url/put"]) {
    const text = option(name);
    if (text !== undefined) parseUrl(text, `The option ${name}`);
  }
  // This refuses a relative path, which would let the working directory choose whom to trust.
  for (const name of FILE_OPTIONS) options.file(name);
  const secrets = ["password/env", "password/file", "token/env", "token/file"].filter(option);
  if (secrets.length > 1) throw misconfigured(`The options ${secrets.join(" and ")} exclude each other. Keep one`);
  if (secrets[0]?.startsWith("password") && option("user") === undefined)
    throw misconfigured(`The option ${secrets[0]} needs the option user`);
  if (option("user")?.includes(":")) throw misconfigured("The option user cannot hold a colon");

  const method = option("upload/method")?.toUpperCase() ?? "PUT";
  if (method !== "PUT" && method !== "POST") throw misconfigured("The option upload/method must be PUT or POST");
  const postField = method === "POST" ? (option("upload/postfield") ?? "file") : undefined;
  return { timeout: options.duration("timeout", 10), poll: options.duration("poll", 30), postField, option, options };
}
