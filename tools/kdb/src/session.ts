import { existsSync } from "node:fs";
import { type ElektraError, KeyName, type KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import { borrowKeys } from "@elektra/core/internal";
import type { Awaitable } from "@elektra/core/plugin";
import { Database, type DatabaseOptions, isGenerated, type Scope, type Written } from "@elektra/kdb/internal";
import { BUNDLED_PLUGINS } from "./bundled.js";
import { EXIT, Failure, UsageError } from "./exit.js";
import { namespaceHint } from "./missing-key.js";
import { COLOUR_MODES, type Options } from "./options.js";
import { Output } from "./output.js";
import { Profile } from "./profile.js";
import { asRefusal } from "./report.js";
import { importWithSharedCore } from "./shared-core.js";
import { missingFile, planFile } from "./single-file.js";
import { didYouMean } from "./suggestions.js";

/** One run of a command: its options, its database and what there is to report at the end. */
export class Session {
  readonly options: Options;
  readonly output: Output;
  readonly warnings: ElektraError[] = [];
  /** Mountpoints that a listing had to leave out. */
  readonly errors: ElektraError[] = [];
  /** By default they are kept for the end. */
  onWarning = (warning: ElektraError): void => {
    this.warnings.push(warning);
  };
  /** By the latest update. */
  written: readonly Written[] = [];
  profile = Profile.NONE;
  /** With `--file`, one that has that file as its only mountpoint. */
  database: Database;

  constructor(options: Options) {
    this.options = options;
    this.output = new Output(options);
    this.database = this.open({});
  }

  async start(): Promise<void> {
    const { options } = this;
    // Work on a single file does not depend on the database, unless a profile is asked for.
    const profile = options.profile ?? (options.file === undefined ? "current" : "%");
    if (profile !== "%") {
      this.profile = await Profile.read(this.database, profile, (error) => this.warnings.push(error));
    }
    for (const [option, setting] of [
      ["verbose", "verbose"],
      ["quiet", "quiet"],
      ["with-recommends", "recommends"],
    ] as const) {
      options[option] ??= parseBoolean(this.profile.text(setting) ?? "0");
    }
    if (options.color !== undefined && !COLOUR_MODES.includes(options.color)) {
      throw new UsageError(`--color takes never, auto or always, not ${options.color}`);
    }
    options.color ??= this.profile.text("color");
    if (options.file !== undefined) await this.#useFile(options.file);
    else if (options.format !== undefined) throw new UsageError("--format goes with --file");
  }

  /** A key name from the command line, with its bookmark expanded. */
  name(text: string): KeyName {
    if (this.options.file !== undefined) {
      if (/^(?:spec|proc|dir|user|system|default):\//.test(text))
        throw new UsageError(`With --file, names start at the file's root, as in /server/port, and have no namespace`);
      return this.#parse(`/${text}`);
    }
    if (!text.startsWith("+")) return this.#parse(text);
    const [bookmark = ""] = text.slice(1).split("/");
    const target = this.profile.bookmarks().get(bookmark);
    if (target === undefined)
      throw new UsageError(
        `There is no bookmark ${bookmark}. Set user:/sw/elektra/kdb/#0/current/bookmarks/${bookmark} to a key name` +
          didYouMean(bookmark, this.profile.bookmarks().keys()),
      );
    return this.#parse(target + text.slice(1 + bookmark.length));
  }

  /** For a command that works on all of a file unless it is given a name. */
  nameOrRoot(text: string | undefined): KeyName {
    if ((text ?? this.options.file) === undefined) throw new UsageError("It takes a name. / stands for every key");
    return this.name(text ?? "/");
  }

  /** A name that must say where its keys are stored. */
  storedName(text: string): KeyName {
    const name = this.name(text);
    if (this.isCascading(name))
      throw new UsageError(
        `${name.toString()} is a cascading name. Give it a namespace, such as user:${name.toString()}`,
      );
    return this.writableName(text);
  }

  writableName(text: string): KeyName {
    const name = this.name(text);
    if (["proc", "default", "meta"].includes(name.namespace))
      throw new UsageError(`Keys in ${name.namespace}:/ are never stored`);
    return name;
  }

  /** Whether the name stands for keys in several namespaces. A file's names look the same, but do not. */
  isCascading(name: KeyName): boolean {
    return name.namespace === "cascading" && this.options.file === undefined;
  }

  /** Whether a command that works on everything below `parent` passes over this key. */
  leavesOut(parent: KeyName, name: KeyName): boolean {
    if (this.options.file !== undefined || name.parts[0] !== "elektra") return false;
    return this.options["without-elektra"] === true || (isGenerated(name) && !isGenerated(parent));
  }

  /** The keys in scope, and all those of the mountpoints that hold them. */
  async read(scope: Scope): Promise<{ keys: KeySet; all: KeySet }> {
    this.requireFile();
    const { visible, all } = await this.output.during(`Reading ${this.#subject(scope)}`, () =>
      this.database.read(scope),
    );
    return { keys: borrowKeys(visible), all: borrowKeys(all) };
  }

  /** Reads what can be read below `parent`, and fails at the end if that was not everything. */
  readForListing(parent: KeyName): Promise<{ keys: KeySet; all: KeySet }> {
    return this.read({ parents: [parent], onBroken: (error) => this.errors.push(error) });
  }

  /** Changes keys, and starts again after a conflict, so `change` must print nothing. */
  async update<T>(scope: Scope, change: (keys: KeySet) => Awaitable<T>): Promise<T> {
    const { result, written } = await this.#update(scope, change);
    await this.showDryRun(written);
    return result;
  }

  /** An update that removes. A format may bring back what its file implies, such as an array that has elements. */
  async remove<T>(scope: Scope, change: (keys: KeySet) => Awaitable<T>, implied: string): Promise<T> {
    this.requireFile();
    const { result, written } = await this.#update(scope, change);
    const isSame = ({ before, after }: Written): boolean => !!before && !!after && Buffer.compare(before, after) === 0;
    if (written.length > 0 && written.every(isSame)) throw new Failure(EXIT.failed, `Nothing was removed: ${implied}`);
    await this.showDryRun(written);
    return result;
  }

  async showDryRun(written: readonly Written[]): Promise<void> {
    if (this.options["dry-run"]) await (await import("./dry-run.js")).printDifferences(this.output, written);
  }

  /** A mounted file may be absent, but one that was named on the command line is probably misspelled. */
  requireFile(): void {
    const { file } = this.options;
    if (file !== undefined && !existsSync(file)) throw missingFile(file);
  }

  /** A database with the command's plugins, whose warnings come here. */
  open(options: DatabaseOptions): Database {
    const onWarning = (warning: ElektraError): void => {
      this.onWarning(warning);
    };
    return new Database({
      ...options,
      onWarning,
      bundled: BUNDLED_PLUGINS,
      importPackage: importWithSharedCore,
      suggest: didYouMean,
    });
  }

  #subject({ parents }: Scope): string {
    return this.options.file ?? parents.join(" and ");
  }

  /** What the get found wrong with a key no longer holds once the key is changed. */
  async #update<T>(scope: Scope, change: (keys: KeySet) => Awaitable<T>): Promise<{ result: T; written: Written[] }> {
    let fromGet = 0;
    const noting = (keys: KeySet): Awaitable<T> => {
      fromGet = this.warnings.length;
      return change(keys);
    };
    const outcome = await this.output.during(`Changing ${this.#subject(scope)}`, () =>
      this.database.update(scope, noting, this.options["dry-run"]),
    );
    this.written = outcome.written;
    const pathOf = (name: string): string => name.slice(name.indexOf("/"));
    const paths = new Set(outcome.written.flatMap(({ changes }) => changes.map(({ name }) => pathOf(name.toString()))));
    const isOutdated = ({ code, key = "" }: ElektraError): boolean => code.startsWith("C03") && paths.has(pathOf(key));
    this.warnings.unshift(...this.warnings.splice(0, fromGet).filter((warning) => !isOutdated(warning)));
    return outcome;
  }

  #parse(text: string): KeyName {
    try {
      return KeyName.parse(text);
    } catch (error) {
      (error as Error).message += namespaceHint(text);
      return asRefusal(error);
    }
  }

  async #useFile(file: string): Promise<void> {
    const only = await planFile(this.database, file, this.options.format, "Add --format NAME");
    await this.database.close();
    this.database = this.open({ only });
  }
}
