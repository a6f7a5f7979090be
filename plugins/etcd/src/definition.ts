import type { SecureContextOptions } from "node:tls";
import type { PluginContext } from "@elektra/core/plugin";

const NAMES = [
  "endpoints",
  "prefix",
  "user",
  "password/env",
  "password/file",
  "tls",
  "tls/ca",
  "tls/cert",
  "tls/key",
  "timeout",
] as const;

export interface Endpoint {
  /** `HOST:PORT`, as messages show it. */
  readonly address: string;
  readonly host: string;
  readonly port: number;
}

export interface Definition {
  readonly location: string;
  readonly endpoints: readonly Endpoint[];
  /** Starts and ends with a slash. */
  readonly prefix: string;
  readonly user: string | undefined;
  readonly password: () => string | undefined;
  readonly tls: (() => SecureContextOptions) | undefined;
  /** In milliseconds. */
  readonly timeout: number;
}

export function readDefinition(context: PluginContext): Definition {
  const settings = context.settings<(typeof NAMES)[number] | "password">(context.definition, NAMES);
  const endpoints = settings
    .required("endpoints")
    .split(/[\s,]+/)
    .map((text) => {
      const [, name, digits = "2379"] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?$/i.exec(text) ?? [];
      const port = Number(digits);
      if (name === undefined || port < 1 || port > 65535)
        throw settings.invalid("endpoints", "must be HOST:PORT, or several of them with commas between");
      return { address: `${name}:${port}`, host: name.replace(/^\[|\]$/g, ""), port };
    });

  const parts = (settings.text("prefix") ?? "").split("/").filter((part) => part !== "");
  if (parts.some((part) => part.startsWith("@")))
    throw settings.invalid("prefix", "has a part that starts with @, which could lie within another mountpoint's keys");

  const [ca, cert, key] = (["tls/ca", "tls/cert", "tls/key"] as const).map((name) => settings.file(name));
  const hasTls = settings.flag("tls") || (ca ?? cert ?? key) !== undefined;
  const addresses = endpoints.map(({ address }) => address).join(",");
  return {
    location: `${hasTls ? "etcds" : "etcd"}://${addresses}/${parts.map(encodeURIComponent).join("/")}`,
    endpoints,
    prefix: ["", ...parts, ""].join("/"),
    user: settings.text("user"),
    password: settings.password("password", "ETCDCTL_PASSWORD"),
    tls: hasTls ? () => ({ ca: ca?.(), cert: cert?.(), key: key?.() }) : undefined,
    timeout: settings.duration("timeout", 10),
  };
}
