import { ElektraError, type Key, type KeyName, type KeySet } from "@elektra/core";
import { isInForce, neighbourOf, orderRules } from "@elektra/core/rules";
import { evaluate, fault, type Formula, parseFormula, parseNumber } from "./formula.js";

/** An empty value is 0, because that is what a key starts with. */
export function numberOf({ value }: Key): number | undefined {
  if (value instanceof Uint8Array) return undefined;
  return value ? parseNumber(value) : 0;
}

/** The formulas of one key set. Its methods throw an `ElektraError` for a formula that is at fault. */
export class Calculation {
  readonly #keys: KeySet;
  readonly #parent: KeyName;
  readonly #formulas = new Map<string, Formula>();

  constructor(keys: KeySet, parent: KeyName) {
    this.#keys = keys;
    this.#parent = parent;
  }

  formulaOf(key: Key): Formula {
    const text = key.getMeta("check/math") ?? "";
    const formula = this.#formulas.get(text) ?? parseFormula(text);
    this.#formulas.set(text, formula);
    return formula;
  }

  /** The result of the key's formula, and the keys that went into it. */
  resultOf(key: Key): { result: number; sources: Key[] } {
    const sources: Key[] = [];
    const result = evaluate(this.formulaOf(key), (name) => {
      const source = this.#find(key, name);
      if (!source) return undefined;
      sources.push(source);
      const number = numberOf(source);
      if (number === undefined) throw fault(`is calculated from ${source.name.toString()}, which is not a number`);
      return number;
    });
    return { result, sources };
  }

  /** The keys with `:=`, each after those that it is computed from, and the names of those that have no such place. */
  plan(): { ordered: Key[]; circular: Set<string> } {
    const candidates = this.#keys.filter((key) => key.getMeta("check/math")?.trimStart().startsWith(":=") === true);
    const steps = [...candidates]
      .filter((key) => isInForce(key, this.#keys))
      .map((key) => ({ key, writes: [key.name.toString()], reads: unlessFaulty(() => this.#reads(key)) ?? [] }));
    const { ordered, circular } = orderRules(steps);
    return { ordered: ordered.map(({ key }) => key), circular: new Set(circular.flatMap(({ writes }) => writes)) };
  }

  #reads(key: Key): string[] {
    return this.formulaOf(key).terms.flatMap((term) =>
      typeof term === "object" ? (this.#find(key, term.name)?.name.toString() ?? []) : [],
    );
  }

  #find(from: Key, text: string): Key | undefined {
    const neighbour = unlessFaulty(() => neighbourOf(from.name, text, { keys: this.#keys, parent: this.#parent }));
    if (!neighbour) throw fault(`has a formula with ${JSON.stringify(text)}, which is not a key name`);
    return neighbour.find();
  }
}

/** For work ahead of the check, which meets the same fault and reports it. */
export function unlessFaulty<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ElektraError) return undefined;
    throw error;
  }
}
