import { readFileSync } from "node:fs";
import { fromObject } from "@elektra/builder";
import { ErrorCode, Key, type KeyName, KeySet } from "@elektra/core";
import { decodeText } from "@elektra/core/internal";
import { definePlugin, inheritMetadata, isSecret, type Plugin, withOrigin } from "@elektra/core/plugin";
import type { CommandLine } from "./command-line.js";
import { layersOf } from "./layers.js";
import { pathOf, pathText } from "./paths.js";
import { readCollection } from "./readings.js";
import type { Shape } from "./shape.js";
import { matchVariables, type Variable, wrongVariable } from "./variables.js";

const SECRET = new Key("meta:/secret", "", { secret: "1" });

/** One text may hold a whole list or object. */
function expand(key: Key, shape: Shape | undefined): Key[] {
  const { name, text, origin } = key;
  const isList = shape?.is("array") === true;
  const isCollection = isList || (shape?.is("object") === true && text.trimStart().startsWith("{"));
  const collection = isCollection && !shape.is("string") && key.getMeta("array") === undefined && readCollection(text);
  if (!collection || !origin) return [key];
  const isJson = /^\s*[[{]/.test(text);
  return Array.from(fromObject(name, collection), (part) => {
    if (!isJson) part.setMeta("type", undefined);
    return withOrigin(part.setMeta("secret", key.getMeta("secret")), origin);
  });
}

/** The application's own part in each get and set: `proc:/` keys, the marks on its secrets, and its specification. */
export class Overrides {
  /** The keys of the command line, once that is read. */
  given = new KeySet();
  /** The variables that an option wins over. Both are in `proc:/`, which has room for one of them. */
  readonly overridden = new KeySet();
  readonly #line: CommandLine;
  readonly #specs: readonly Key[];
  readonly #environment = Object.entries(process.env) as [string, string][];
  readonly #files = new Map<string, string>();

  constructor(line: CommandLine, specs: readonly Key[]) {
    this.#line = line;
    this.#specs = specs;
  }

  /** It takes the place of gopts, which comes before the specification. */
  get plugin(): Plugin {
    return definePlugin({
      name: "gopts",
      description: "The application's command line, environment and secrets",
      placements: ["getstorage", "postgetstorage", "presetstorage"],
      get: (keys, { phase }) => {
        this.#specify(keys);
        if (phase === "poststorage") this.#override(keys);
        this.#markSecrets(keys);
      },
      set: (keys) => {
        this.#markSecrets(keys);
      },
    });
  }

  /** What is stored in `spec:/` wins. */
  #specify(keys: KeySet): void {
    for (const spec of this.#specs) {
      const stored = keys.lookup(spec.name);
      if (!stored) keys.append(spec.dup());
      for (const [entry, value] of spec.metaEntries()) stored?.setMeta(entry, stored.getMeta(entry) ?? value);
    }
  }

  #override(keys: KeySet): void {
    const { parent, shape, prefix } = this.#line;
    const put = (key: Key): void => {
      const path = pathOf(key.name, parent);
      const parts = expand(key, path && shape.at(path));
      this.overridden.append(
        parts[0]?.getMeta("array") === undefined ? (keys.remove(key.name) ?? []) : keys.cut(key.name),
      );
      keys.append(parts);
    };
    const given = [...this.given].map((key) => key.dup());
    const isVariable = (key: Key): boolean => key.origin?.file.startsWith("$") === true;
    given.filter(isVariable).forEach(put);
    if (prefix !== undefined && this.#environment.some(([name]) => name.startsWith(prefix))) {
      for (const variable of matchVariables(this.#environment, prefix, shape, layersOf(keys, parent)))
        put(this.#keyOf(variable, parent));
    }
    given.filter((key) => !isVariable(key)).forEach(put);
  }

  #keyOf({ name, path, text, isFile }: Variable, parent: KeyName): Key {
    const own = parent.withNamespace("proc").join(pathText(path));
    const key = isFile ? new Key(own, this.#read(text, name), { secret: "1" }) : new Key(own, text);
    return withOrigin(key, { file: `$${name}` });
  }

  /** The line end that editors and `echo` add is no part of a secret. */
  #read(file: string, variable: string): string {
    try {
      const text = this.#files.get(file) ?? decodeText(readFileSync(file)).text.replace(/\r?\n$/, "");
      this.#files.set(file, text);
      return text;
    } catch (cause) {
      // Whoever has put the secret itself into the variable must not find it in a log.
      const { code = "" } = cause as NodeJS.ErrnoException;
      throw wrongVariable(`The variable ${variable} names a file that cannot be read (${code})`, ErrorCode.Resource);
    }
  }

  #markSecrets(keys: KeySet): void {
    const { parent, secrecy } = this.#line;
    if (!secrecy.hasRules) return;
    const lacksMark = (key: Key): boolean => {
      const path = key.name.namespace === "spec" ? undefined : pathOf(key.name, parent);
      return path !== undefined && secrecy.covers(path) && !isSecret(key);
    };
    for (const key of keys.filter(lacksMark)) inheritMetadata(key, SECRET);
  }
}
