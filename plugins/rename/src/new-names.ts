import { applyRules, indexOfRun, type Options, type Path, type Rules, toLower } from "./rules.js";

const idOf = (path: Path): string => path.map((part) => `${part}\0`).join("");

/** Chooses the file's name for a new key, so that it joins its neighbours and reads back as it was given. */
export class NewNames {
  readonly #options: Options;
  /** How the file spells each level that users see. */
  readonly #levels = new Map<string, Path>();

  constructor(options: Options, known: Iterable<readonly [shown: Path, stored: Path]>) {
    this.#options = options;
    for (const [shown, stored] of known) {
      for (let [a, b] = [shown, stored]; a.length > 0; [a, b] = [a.slice(0, -1), b.slice(0, -1)]) {
        if (!this.#levels.has(idOf(a))) this.#levels.set(idOf(a), b);
        if (b.length === 0 || toLower(a.at(-1) ?? "") !== toLower(b.at(-1) ?? "")) break;
      }
    }
  }

  storedPath(shown: Path, rules: Rules): Path {
    const { setCase } = this.#options;
    const besideNeighbours = shown.flatMap((_, dropped) => {
      const level = this.#levels.get(idOf(shown.slice(0, shown.length - dropped)));
      return level ? [[...level, ...shown.slice(shown.length - dropped).map(setCase)]] : [];
    });
    const start = rules.replacement.length === 0 ? 0 : indexOfRun(shown, rules.replacement);
    const uncut = start === -1 ? shown : shown.toSpliced(start, rules.replacement.length, ...rules.cut);
    const plain = shown.map(setCase);
    // If the rules can give no such name, the one that they give for it will do.
    const goals = [shown, applyRules(rules, plain)].map(idOf);
    const candidates = [...besideNeighbours, uncut.map(setCase), plain];
    const [best = plain] = goals.flatMap((goal) => candidates.filter((path) => idOf(applyRules(rules, path)) === goal));
    return best;
  }
}
