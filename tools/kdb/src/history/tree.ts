import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { ElektraError, ErrorCode, KeyName, KeySet } from "@elektra/core";
import type { Awaitable } from "@elektra/core/plugin";
import { Database, formatOf, type MountPlan, planMount } from "@elektra/kdb/internal";
import { BUNDLED_PLUGINS } from "../bundled.js";
import { UsageError } from "../exit.js";
import { parseConfig } from "../options.js";
import { asRefusal } from "../report.js";
import type { Session } from "../session.js";
import { importWithSharedCore } from "../shared-core.js";

const TOP = KeyName.of("cascading");

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The path in the form that mounts exactly that file. */
export function exactPath(file: string): string {
  return `./${relative(".", file)}`;
}

export function missingFile(file: string): ElektraError {
  const reason = "There is no such file, or you may not enter its folder. Check the path";
  return new ElektraError(ErrorCode.Resource, reason, { module: "kdb", file: resolve(file) });
}

/** The keys at and below a root, with names that start there. For a cascading root, those that a lookup finds. */
export function rootless(keys: KeySet, root: KeyName): KeySet {
  return new KeySet(
    [...keys.below(root)].flatMap(({ name }) => {
      const key = keys.lookup(name.withNamespace(root.namespace));
      return key ? [key.withName(TOP.join(name.relativeTo(root)))] : [];
    }),
  );
}

/** An operand of diff or merge: the keys below a name, or those of a file that need not be mounted. */
export class Tree {
  readonly root: KeyName;
  /** Undefined for a name in the database. */
  readonly file: string | undefined;
  readonly #session: Session;
  readonly #plan: MountPlan | undefined;

  private constructor(session: Session, root: KeyName, source?: { file: string; plan: MountPlan }) {
    this.root = root;
    this.file = source?.file;
    this.#session = session;
    this.#plan = source?.plan;
  }

  static ofName(session: Session, root: KeyName): Tree {
    return new Tree(session, root);
  }

  static ofFile(session: Session, file: string, plan: MountPlan): Tree {
    return new Tree(session, plan.name, { file, plan });
  }

  /** With `isStored`, a name must have a namespace. */
  static async open(session: Session, text: string, asked: string | undefined, isStored: boolean): Promise<Tree> {
    if (!(await namesFile(session, text)))
      return new Tree(session, isStored ? session.storedName(text) : session.name(text));
    const [format = formatOf(text), ...settings] = asked?.split(",") ?? [];
    if (format === undefined)
      throw new UsageError(`The name ${text} does not tell its format. Give that as the last argument`);
    const config = parseConfig(settings.join(","));
    const request = { mountpoint: TOP, path: exactPath(text), resolver: "resolver", plugins: [], format, config };
    return Tree.ofFile(session, text, await planMount(request, session.database.environment).catch(asRefusal));
  }

  /** With names that start at its root. */
  async read(): Promise<KeySet> {
    if (this.file !== undefined && !isFile(this.file)) throw missingFile(this.file);
    const keys = await this.#using((database) => database.get({ parents: [this.root] }));
    return rootless(this.own(keys), this.root);
  }

  /** Leaves out the keys that are generated, or that `--without-elektra` excludes. */
  own(keys: KeySet): KeySet {
    return this.#plan ? keys : keys.filter(({ name }) => !this.#session.leavesOut(this.root, name));
  }

  async update<T>(change: (keys: KeySet) => Awaitable<T>): Promise<T> {
    const scope = { parents: [this.root] };
    if (!this.#plan) return this.#session.update(scope, change);
    const { result, written } = await this.#using((database) =>
      database.update(scope, change, this.#session.options["dry-run"]),
    );
    await this.#session.showDryRun(written);
    return result;
  }

  /** Where the resolver finds its file. */
  locate(): Promise<string | undefined> {
    return this.#using((database) => database.locate(this.root));
  }

  async #using<T>(task: (database: Database) => Promise<T>): Promise<T> {
    if (!this.#plan) return task(this.#session.database);
    const { warn } = this.#session.database.environment;
    const database = new Database({
      only: this.#plan,
      onWarning: warn,
      bundled: BUNDLED_PLUGINS,
      importPackage: importWithSharedCore,
    });
    return task(database).finally(() => database.close());
  }
}

/** `/etc/hosts` may be a path or a cascading name. It is the name if there are keys below it. */
async function namesFile(session: Session, text: string): Promise<boolean> {
  if (/^\.\.?\//.test(text)) return true;
  if (/^(?:\+|(?:spec|proc|dir|user|system|default):\/)/.test(text) || !isFile(text)) return false;
  return !text.startsWith("/") || (await session.database.get({ parents: [session.name(text)] })).size === 0;
}
