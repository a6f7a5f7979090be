import { isIP } from "node:net";
import { userInfo } from "node:os";
import type { ConnectionOptions } from "node:tls";
import type { PluginContext, Settings } from "@elektra/core/plugin";

const NAMES = [
  "db/driver",
  "db/server",
  "db/port",
  "db/name",
  "db/tree",
  "db/user",
  "db/password",
  "db/password/env",
  "db/password/file",
  "db/sslmode",
  "db/sslrootcert",
  "db/sslcert",
  "db/sslkey",
  "db/timeout",
] as const;
type Name = (typeof NAMES)[number];

const SSL_MODES = ["disable", "prefer", "require", "verify-ca", "verify-full"];

export interface Definition {
  readonly location: string;
  readonly host: string;
  readonly port: number;
  readonly database: string;
  /** Tells this mountpoint's rows from those of others. */
  readonly tree: string;
  readonly user: string;
  readonly password: () => string | undefined;
  readonly tls: (() => ConnectionOptions) | undefined;
  /** A server without TLS is accepted. */
  readonly isTlsOptional: boolean;
  /** In milliseconds. */
  readonly timeout: number;
}

export function readDefinition(context: PluginContext): Definition {
  const settings = context.settings(context.definition, NAMES);
  if (!["postgres", "postgresql"].includes(settings.text("db/driver") ?? "postgres"))
    throw settings.invalid("db/driver", "must be postgres. For other databases there is kdb mountOdbc");
  const host = settings.required("db/server");
  const isSocket = host.startsWith("/");
  if (!isSocket && !isIP(host) && !/^[\w.-]+$/.test(host))
    throw settings.invalid("db/server", "must be one host name, an IP address or the folder of a socket");
  const port = Number(settings.text("db/port") ?? 5432);
  if (!Number.isInteger(port) || port < 1 || port > 65535) throw settings.invalid("db/port", "must be within 1-65535");
  const user = settings.text("db/user") ?? (process.env["PGUSER"] || userInfo().username);
  const database = settings.text("db/name") ?? user;
  const tree = settings.text("db/tree") ?? context.parent.toString();

  const byDefault = settings.text("db/sslrootcert") ? "verify-full" : process.env["PGSSLMODE"] || "prefer";
  const mode = settings.text("db/sslmode") ?? byDefault;
  if (!SSL_MODES.includes(mode)) throw settings.invalid("db/sslmode", `(or PGSSLMODE) must be ${SSL_MODES.join(", ")}`);

  const shown = isIP(host) === 6 ? `[${host}]` : encodeURIComponent(host);
  const query = encodeURIComponent(tree).replace(/%2F|%3A/g, decodeURIComponent);
  return {
    location: `postgres://${shown}:${port}/${encodeURIComponent(database)}?tree=${query}`,
    host,
    port,
    database,
    tree,
    user,
    password: settings.password("db/password", "PGPASSWORD"),
    tls: mode === "disable" || isSocket ? undefined : tlsOptions(settings, mode, host),
    isTlsOptional: mode === "prefer",
    timeout: settings.duration("db/timeout", 10),
  };
}

function tlsOptions(settings: Settings<Name>, mode: string, host: string): () => ConnectionOptions {
  const [ca, cert, key] = (["db/sslrootcert", "db/sslcert", "db/sslkey"] as const).map((name) => settings.file(name));
  return () => ({
    // Without it, Node checks the certificate of an IP address against the name localhost.
    host,
    ca: ca?.(),
    cert: cert?.(),
    key: key?.(),
    // As in libpq, naming an authority makes require check it.
    rejectUnauthorized: mode.startsWith("verify-") || (mode === "require" && ca !== undefined),
    ...(mode !== "verify-full" && { checkServerIdentity: () => undefined }),
  });
}
