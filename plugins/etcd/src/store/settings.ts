import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { ElektraError, ErrorCode } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import type { PluginContext } from "@elektra/core/plugin";

const LISTED_PLUGIN = /^phases\/(?:get\/poststorage|set\/prestorage|set\/postcommit)\/#/;
const LONGEST_SECONDS = 86_400;

/** A mountpoint's definition. Its messages never show a value, because that may be a misplaced password. */
export class Settings<Name extends string> {
  readonly #module: string;
  readonly #context: PluginContext;

  /** A key that is not among `names` is refused: a misspelled one could leave TLS off. */
  constructor(module: string, context: PluginContext, names: readonly Name[]) {
    this.#module = module;
    this.#context = context;
    for (const { name, value } of context.definition) {
      const path = name.relativeTo("system:/");
      if (value && !names.includes(path as Name) && !LISTED_PLUGIN.test(path))
        throw this.invalid(path, `is not known. The settings are ${names.join(", ")}`);
    }
  }

  /** Undefined if it is absent or empty. */
  text(name: Name): string | undefined {
    return this.#context.definition.lookup(`system:/${name}`)?.text || undefined;
  }

  required(name: Name): string {
    const text = this.text(name);
    if (text === undefined) throw this.invalid(name, "is missing");
    return text;
  }

  flag(name: Name): boolean {
    const flag = parseBoolean(this.text(name) ?? "0");
    if (flag === undefined) throw this.invalid(name, "must be 0 or 1");
    return flag;
  }

  /** A setting in seconds, as milliseconds. */
  duration(name: Name, otherwise: number): number {
    const seconds = Number(this.text(name) ?? otherwise);
    if (seconds > 0 && seconds <= LONGEST_SECONDS) return Math.ceil(seconds * 1000);
    throw this.invalid(name, `must be a number of seconds, above 0 and at most ${LONGEST_SECONDS}`);
  }

  /** Reads the file that the setting names, anew at each call, so that what it holds can be replaced. */
  file(name: Name): (() => string) | undefined {
    const path = this.text(name);
    if (path === undefined) return undefined;
    if (!isAbsolute(path)) throw this.invalid(name, "must be an absolute path");
    return () => {
      try {
        return readFileSync(path, "utf8");
      } catch (error) {
        const code = (error as NodeJS.ErrnoException).code ?? "";
        const reason = `The file that ${this.#subject(name)} names cannot be read (${code}). Check its path and mode`;
        throw new ElektraError(ErrorCode.Resource, reason, { module: this.#module, file: path });
      }
    };
  }

  /** Reads the password from where `NAME/file` or `NAME/env` says, or else from `variable`. */
  password(name: Name, variable: string): () => string | undefined {
    const file = this.file(`${name}/file` as Name);
    if (file) return () => file().replace(/^\ufeff|\r?\n$/g, "");
    const chosen = this.text(`${name}/env` as Name);
    // Only libelektra writes one there.
    const stored = chosen === undefined ? this.text(name) : undefined;
    if (stored !== undefined) {
      const reason = `is in the mount table, which every user can read. Use ${name}/file or ${name}/env instead`;
      this.#context.warn(this.invalid(name, reason));
    }
    return () => {
      const password = stored ?? (process.env[chosen ?? variable] || undefined);
      if (password !== undefined || chosen === undefined) return password;
      throw this.invalid(`${name}/env`, "names an environment variable that is not set");
    };
  }

  invalid(name: string, reason: string): ElektraError {
    return new ElektraError(ErrorCode.Installation, `The setting ${this.#subject(name)} ${reason}`, {
      module: this.#module,
    });
  }

  #subject(name: string): string {
    return `${name} of the mountpoint ${this.#context.parent.toString()}`;
  }
}
