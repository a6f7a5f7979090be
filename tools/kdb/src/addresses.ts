import type { KeyName, KeySet } from "@elektra/core";
import { UsageError } from "./exit.js";

// Between the address of a server and the definition of its mountpoint. No message repeats an address, because one
// that cannot be parsed may hold a password.

export type Definition = Record<string, string>;

/** libpq's parameters that have another name here. */
const POSTGRES_NAMES = new Map([
  ["host", "server"],
  ["dbname", "name"],
  ["connect_timeout", "timeout"],
]);

export function schemeOf(text: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1]?.toLowerCase();
}

export function passwordRefusal(): UsageError {
  return new UsageError(
    "A password cannot be part of a mount, because every user can read the mount table. Leave it out, and add " +
      "-c password/file=PATH or -c password/env=VARIABLE. Write any other @ in an address as %40",
  );
}

export function refusePasswords(operands: readonly string[]): void {
  const patterns = [
    /:\/\/[^/?#]*:[^/?#]*@/,
    // A password that was pasted in may hold a slash. Only a web address has a use for an @ further on.
    /^(?:postgres(?:ql)?|etcds?):\/\/[^/]*:.*@/is,
    /:\/\/.*[?&](?:db\/)?(?:ssl)?password=/is,
  ];
  if (operands.some((text) => patterns.some((pattern) => pattern.test(text)))) throw passwordRefusal();
}

function split(address: string, form: string): { user: string; hosts: string; path: string; query: Definition } {
  const [, user = "", hosts, path = "", query = ""] =
    /^[^:]+:\/\/(?:([^/?#]*)@)?([^/?#]*)(?:\/([^?#]*))?(?:\?([^#]*))?$/.exec(address) ?? [];
  try {
    if (hosts !== undefined) {
      return {
        user: decodeURIComponent(user),
        hosts: decodeURIComponent(hosts),
        path: decodeURIComponent(path),
        query: Object.fromEntries(new URLSearchParams(query.replaceAll("+", "%2B"))),
      };
    }
  } catch {
    // A % without two digits.
  }
  throw new UsageError(`The address must look like ${form}. Write % as %25 and # as %23`);
}

/** `settings` may leave out the `db/` with which all of its names start. */
export function postgresDefinition(address: string, settings: Definition): Definition {
  const form = "postgres://[USER@]HOST[:PORT]/DATABASE";
  const { user, hosts, path, query } = split(address, form);
  const [, host = "", port = ""] = /^\[(.*)\](?::(.*))?$/s.exec(hosts) ?? /^([^:]*)(?::(.*))?$/s.exec(hosts) ?? [];
  const given = Object.entries({ driver: "postgres", server: host, port, name: path, user, ...query, ...settings });
  const definition = Object.fromEntries(
    given.map(([name, value]) => [name.startsWith("db/") ? name : `db/${POSTGRES_NAMES.get(name) ?? name}`, value]),
  );
  if (!definition["db/server"] || !definition["db/name"])
    throw new UsageError(`The address must name a server and a database: ${form}`);
  return definition;
}

export function etcdDefinition(address: string, settings: Definition): Definition {
  const form = "etcd://[USER@]HOST[:PORT][,HOST[:PORT]]/PREFIX";
  const { user, hosts, path, query } = split(address, form);
  if (hosts === "") throw new UsageError(`The address must name a server: ${form}`);
  const tls = schemeOf(address) === "etcds" ? "1" : "";
  return { endpoints: hosts, prefix: `/${path}`, user, tls, ...query, ...settings };
}

/** The path or address of a mountpoint, without credentials. */
export function addressOf({ root, keys }: { root: KeyName; keys: KeySet }): string {
  const text = (path: string): string => keys.lookup(root.join(`definition/${path}`))?.text ?? "";
  const escaped = (path: string): string => encodeURIComponent(text(path));
  const withSlashes = (path: string): string => escaped(path).replace(/%2F|%3A/g, decodeURIComponent);
  switch (keys.lookup(root.join("plugins/backend/name"))?.text) {
    case "postgres":
    case "db_backend": {
      const host = text("db/server").includes(":") ? `[${text("db/server")}]` : escaped("db/server");
      const port = text("db/port") && `:${text("db/port")}`;
      return `postgres://${host}${port}/${escaped("db/name")}${text("db/tree") && `?tree=${withSlashes("db/tree")}`}`;
    }
    case "etcd": {
      const scheme = text("tls") === "1" || text("tls/ca") || text("tls/cert") ? "etcds" : "etcd";
      return `${scheme}://${text("endpoints")}/${withSlashes("prefix").replace(/^\//, "")}`;
    }
    case "backend_odbc":
      return `odbc://${escaped("dataSourceName")}/${escaped("table/name")}`;
    case "http_backend":
      return text("url").replace(/(?<=:\/\/)[^/?#]*@/, "");
    default:
      return text("path");
  }
}
