import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import type { PluginContext, Settings } from "@elektra/core/plugin";

/** The plugin that asks. One that is being mounted has no mountpoint yet. */
type Reader = Pick<PluginContext, "warn"> &
  Partial<Pick<PluginContext, "parent" | "definition">> & { readonly module: string };

const LISTED_PLUGIN = /^phases\/(?:get\/poststorage|set\/prestorage|set\/postcommit)\/#/;
const LONGEST_SECONDS = 86_400;

export function settingsFor(reader: Reader): PluginContext["settings"] {
  return (keys, known) => new SettingsReader(reader, keys, known);
}

class SettingsReader implements Settings {
  readonly #reader: Reader;
  readonly #keys: KeySet;

  constructor(reader: Reader, keys: KeySet, known: readonly string[] | undefined) {
    this.#reader = reader;
    this.#keys = keys;
    if (!known) return;
    for (const { name, value } of keys) {
      const path = name.relativeTo(`${name.namespace}:/`);
      if (value && !known.includes(path) && !LISTED_PLUGIN.test(path))
        throw this.invalid(path, `is not known. The settings are ${known.join(", ")}`);
    }
  }

  text(name: string): string | undefined {
    return this.#keys.lookup(`/${name}`)?.text || undefined;
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw this.invalid(name, "is missing");
    return text;
  }

  flag(name: string): boolean {
    const flag = parseBoolean(this.text(name) ?? "0");
    if (flag === undefined) throw this.invalid(name, "must be 0 or 1");
    return flag;
  }

  duration(name: string, otherwise: number): number {
    const seconds = Number(this.text(name) ?? otherwise);
    if (seconds > 0 && seconds <= LONGEST_SECONDS) return Math.ceil(seconds * 1000);
    throw this.invalid(name, `must be a number of seconds, above 0 and at most ${LONGEST_SECONDS}`);
  }

  file(name: string): (() => string) | undefined {
    const path = this.text(name);
    if (path === undefined) return undefined;
    if (!isAbsolute(path)) throw this.invalid(name, "must be an absolute path");
    return () => {
      try {
        return readFileSync(path, "utf8");
      } catch (error) {
        const code = (error as NodeJS.ErrnoException).code ?? "";
        const reason = `The file that the ${this.#subject(name)} names cannot be read (${code}). Check its path and mode`;
        throw new ElektraError(ErrorCode.Resource, reason, { module: this.#reader.module, file: path });
      }
    };
  }

  secret(name: string): (() => string) | undefined {
    const file = this.file(`${name}/file`);
    if (file) return () => file().replace(/^\ufeff|\r?\n$/g, "");
    const variable = this.text(`${name}/env`);
    if (variable === undefined) return undefined;
    return () => {
      const secret = process.env[variable];
      if (secret) return secret;
      throw this.invalid(`${name}/env`, "names an environment variable that is not set");
    };
  }

  password(name: string, variable: string): () => string | undefined {
    const secret = this.secret(name);
    if (secret) return secret;
    // Only libelektra writes one there.
    const stored = this.text(name);
    if (stored !== undefined) {
      const reason = `is in the mount table, which every user can read. Use ${name}/file or ${name}/env instead`;
      this.#reader.warn(this.invalid(name, reason));
    }
    return () => stored ?? (process.env[variable] || undefined);
  }

  invalid(name: string, reason: string): ElektraError {
    const { module } = this.#reader;
    return new ElektraError(ErrorCode.Installation, `The ${this.#subject(name)} ${reason}`, { module });
  }

  #subject(name: string): string {
    const { definition, parent } = this.#reader;
    return this.#keys === definition ? `setting ${name} of the mountpoint ${String(parent)}` : `option ${name}`;
  }
}
