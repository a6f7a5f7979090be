import { ElektraError, ErrorCode, KeyName } from "@elektra/core";
import type { KdbOptions } from "@elektra/kdb";
import { Database } from "@elektra/kdb/internal";

/** The usual formats, the base64 that TOML needs, and the checks of a published schema. A bundler finds them here. */
const BUNDLED = new Map<string, () => unknown>([
  ["base64", () => import("@elektra/plugin-base64")],
  ["json", () => import("@elektra/plugin-json")],
  ["length", () => import("@elektra/plugin-length")],
  ["range", () => import("@elektra/plugin-range")],
  ["toml", () => import("@elektra/plugin-toml")],
  ["validation", () => import("@elektra/plugin-validation")],
  [
    "yaml",
    () =>
      import("@elektra/plugin-yaml").catch((cause: unknown) => {
        const reason = "The plugin yaml is not installed. Install the package @elektra/plugin-yaml";
        throw new ElektraError(ErrorCode.Installation, reason, { module: "highlevel", cause });
      }),
  ],
]);

export function openDatabase({ plugins, contract, paths, onWarning }: KdbOptions): Database {
  return new Database({ plugins, contract, paths, onWarning, bundled: BUNDLED });
}

export function applicationName(parent: string | KeyName): KeyName {
  const name = KeyName.parse(parent);
  if (name.namespace === "cascading") return name;
  const reason = `An application's name starts with /, as ${name.withNamespace("cascading").toString()} does`;
  throw new ElektraError(ErrorCode.Interface, reason, { module: "highlevel", key: name.toString() });
}
