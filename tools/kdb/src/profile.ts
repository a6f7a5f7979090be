import { type ElektraError, type Key, KeyName, KeySet } from "@elektra/core";
import type { Database } from "@elektra/kdb/internal";

/** The command's own settings. */
export class Profile {
  /** The most binding comes first. */
  readonly #roots: readonly KeyName[];
  readonly #keys: KeySet;

  private constructor(roots: readonly KeyName[], keys: KeySet) {
    this.#roots = roots;
    this.#keys = keys;
  }

  static readonly NONE = new Profile([], new KeySet());

  /** A file that cannot be read must not keep the command from working on others, so it is only reported. */
  static async read(database: Database, name: string, onBroken: (error: ElektraError) => void): Promise<Profile> {
    const profiles = KeyName.parse("/sw/elektra/kdb/#0");
    const legacy = KeyName.parse("/sw/kdb").child(name);
    try {
      const keys = await database.get({ parents: [profiles, legacy], onBroken });
      return keys.size === 0 ? Profile.NONE : new Profile([profiles.child(name), profiles.child(""), legacy], keys);
    } catch (error) {
      onBroken(error as ElektraError);
      return Profile.NONE;
    }
  }

  text(setting: string): string | undefined {
    return this.#find(this.#keys, setting)?.text;
  }

  /** For a setting that chooses code to run, which the working directory may not do. */
  trustedText(setting: string): string | undefined {
    const keys = new KeySet(this.#keys);
    keys.cut("dir:/");
    return this.#find(keys, setting)?.text;
  }

  bookmarks(): Map<string, string> {
    const names = this.#roots.flatMap((root) => {
      const parent = root.child("bookmarks");
      return [...this.#keys.below(parent)]
        .filter(({ name }) => name.parts.length === parent.parts.length + 1)
        .map(({ name }) => name.relativeTo(parent));
    });
    return new Map(names.map((name) => [name, this.text(`bookmarks/${name}`) ?? ""]));
  }

  #find(keys: KeySet, setting: string): Key | undefined {
    if (keys.size === 0) return undefined;
    return this.#roots.map((root) => keys.lookup(root.join(setting))).find((key) => key !== undefined);
  }
}
