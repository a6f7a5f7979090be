import { textGlob } from "@elektra/core/plugin";

/** The drafts, locks and recovery copies that the resolver keeps beside a file. */
function isOurs(name: string): boolean {
  return name.startsWith(".") && name.includes(".kdb-", 1);
}

/** A part of a key's name can be anything, but must not lead out of the folder. */
function isFileName(name: string): boolean {
  return (
    !["", ".", ".."].includes(name) && !name.includes("/") && !(process.platform === "win32" && /[\\:]/.test(name))
  );
}

/** As in a shell, only a dot matches the dot of a hidden name. */
function nameTest(glob: string): (name: string) => boolean {
  const matches = textGlob(glob);
  return (name) =>
    isFileName(name) && !isOurs(name) && (!name.startsWith(".") || glob.startsWith(".")) && matches(name);
}

const isVisible = nameTest("*");

/** Which files below a folder are meant. Paths are lists of names. */
export class Pattern {
  readonly text: string;
  /** Any folders may come before the pattern. */
  readonly isRecursive: boolean;
  readonly #tests: readonly ((name: string) => boolean)[];

  constructor(text: string, isRecursive: boolean) {
    this.text = text;
    this.isRecursive = isRecursive;
    this.#tests = text.split("/").map(nameTest);
  }

  matches(path: readonly string[]): boolean {
    const lead = path.length - this.#tests.length;
    return (lead === 0 || (lead > 0 && this.isRecursive)) && this.#fits(path, lead);
  }

  /** Whether a folder may have matching files in or below it. */
  enters(path: readonly string[]): boolean {
    const leads = this.isRecursive ? Array.from({ length: path.length + 1 }, (_, lead) => lead) : [0];
    return leads.some((lead) => path.length - lead < this.#tests.length && this.#fits(path, lead));
  }

  #fits(path: readonly string[], lead: number): boolean {
    return path.every((name, at) => (at < lead ? isVisible(name) : this.#tests[at - lead]?.(name)));
  }
}
