import { KeyName, KeySet } from "@elektra/core";
import type { Awaitable } from "@elektra/core/plugin";
import { type Database, formatOf, type MountPlan } from "@elektra/kdb/internal";
import type { Session } from "../session.js";
import { isFile, missingFile, planFile } from "../single-file.js";

const TOP = KeyName.of("cascading");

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
    return Tree.ofFile(session, text, await planFile(session.database, text, asked, "Give that as the last argument"));
  }

  /** With names that start at its root. */
  async read(): Promise<KeySet> {
    if (this.file !== undefined && !isFile(this.file)) throw missingFile(this.file);
    const keys = await this.#session.output.during(`Reading ${this.file ?? this.root.toString()}`, () =>
      this.#using((database) => database.get({ parents: [this.root] })),
    );
    return rootless(this.own(keys), this.root);
  }

  /** Leaves out the keys that are generated, or that `--without-elektra` excludes. */
  own(keys: KeySet): KeySet {
    return this.#plan ? keys : keys.filter(({ name }) => !this.#session.leavesOut(this.root, name));
  }

  async update<T>(change: (keys: KeySet) => Awaitable<T>): Promise<T> {
    const scope = { parents: [this.root] };
    if (!this.#plan) return this.#session.update(scope, change);
    const { result, written } = await this.#session.output.during(`Changing ${this.file ?? ""}`, () =>
      this.#using((database) => database.update(scope, change, this.#session.options["dry-run"])),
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
    const database = this.#session.open({ only: this.#plan });
    return task(database).finally(() => database.close());
  }
}

/** `/etc/hosts` may be a path or a cascading name. It is the name if there are keys below it. */
async function namesFile(session: Session, text: string): Promise<boolean> {
  if (/^\.\.?\//.test(text)) return true;
  if (/^(?:\+|\w+:\/)/.test(text)) return false;
  // One that is neither is reported as what it looks like.
  if (!text.startsWith("/")) return isFile(text) || formatOf(text) !== undefined;
  return isFile(text) && (await session.database.get({ parents: [session.name(text)] })).size === 0;
}
