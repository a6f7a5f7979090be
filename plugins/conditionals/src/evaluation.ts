import { ElektraError, type Key, type KeyName, type KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { type Neighbour, neighbourOf } from "@elektra/core/rules";
import { parseSuffixes, relates } from "./compare.js";
import type { Rule, Rules } from "./rules.js";
import { type Condition, fault, type Operand, quoted } from "./statement.js";

export interface Assignment {
  readonly target: Key;
  readonly value: string;
  /** The keys that the rules looked at. */
  readonly sources: readonly Key[];
}

/** Applies the rules of one key, without changing any key. Throws an `ElektraError` if they cannot be applied. */
export class Evaluation {
  readonly #key: Key;
  readonly #keys: KeySet;
  readonly #parent: KeyName;
  readonly #suffixes: readonly string[];
  readonly #sources: Key[] = [];
  readonly #missing = new Set<string>();
  #assignments: Assignment[] = [];

  constructor(key: Key, keys: KeySet, parent: KeyName) {
    this.#key = key;
    this.#keys = keys;
    this.#parent = parent;
    this.#suffixes = parseSuffixes(key.getMeta("condition/validsuffix") ?? "");
  }

  find(text: string): Key | undefined {
    let neighbour: Neighbour;
    try {
      neighbour = neighbourOf(this.#key.name, text, { keys: this.#keys, parent: this.#parent });
    } catch (error) {
      if (!(error instanceof ElektraError)) throw error;
      throw fault(`has a condition with ${JSON.stringify(text)}, which is not a key name`, error.code);
    }
    return neighbour.find();
  }

  /** What `assign/condition` asks for. The first statement that has a branch to take decides. */
  assigned({ assign }: Rules): Assignment[] {
    this.#assignments = [];
    for (const rule of assign) {
      const outcome = this.#outcome(rule);
      if (outcome === false) throw this.#broken("cannot get its value from", rule);
      if (outcome) break;
    }
    return this.#assignments;
  }

  /** Judges `check/condition` and its lists, and returns what their `:=` ask for. */
  checked({ check, any, all, none }: Rules): Assignment[] {
    this.#assignments = [];
    for (const rule of [...check, ...none]) if (this.#outcome(rule) === false) throw this.#broken("breaks", rule);
    for (const rule of all) if (!this.#outcome(rule)) throw this.#broken("must meet all conditions, but misses", rule);
    if (any.length > 0 && !any.map((rule) => this.#outcome(rule)).includes(true))
      throw fault(`must meet one of ${any.map(({ text }) => quoted(text)).join(", ")}`);
    return this.#assignments;
  }

  /** Undefined if there is no branch to take. */
  #outcome({ test, then, otherwise }: Rule): boolean | undefined {
    this.#missing.clear();
    const branch = this.#holds(test) ? then : otherwise;
    return branch && this.#holds(branch);
  }

  #broken(verb: string, { text }: Rule): ElektraError {
    const [missing] = this.#missing;
    return fault(`${verb} ${quoted(text)}${missing === undefined ? "" : `, where ${missing} does not exist`}`);
  }

  /** A condition that does not hold assigns nothing. */
  #holds(condition: Condition): boolean {
    const count = this.#assignments.length;
    const holds = this.#decide(condition);
    if (!holds) this.#assignments.length = count;
    return holds;
  }

  #decide(condition: Condition): boolean {
    switch (condition.kind) {
      case "all":
        return condition.parts.every((part) => this.#holds(part));
      case "any":
        return condition.parts.some((part) => this.#holds(part));
      case "not":
        return !this.#holds(condition.part);
      case "absent":
        return !this.#read(condition.name);
      case "compare": {
        const left = this.#textOf(condition.left);
        const right = this.#textOf(condition.right);
        return left !== undefined && right !== undefined && relates(left, condition.relation, right, this.#suffixes);
      }
      case "assign":
        return this.#assign(condition.name, condition.value);
    }
  }

  #assign(name: string, operand: Operand): boolean {
    const found = this.find(name);
    // A default that is made by the lookup is no key of the set, and cannot be changed.
    const target = found && this.#keys.lookup(found.name);
    if (!target) this.#missing.add(name);
    const value = this.#textOf(operand);
    if (!target || value === undefined) return false;
    const source = "name" in operand ? this.find(operand.name) : undefined;
    if (source && isSecret(source) && !isSecret(target))
      throw fault(`would copy the secret ${source.name.toString()}. Mark ${target.name.toString()} as secret too`);
    // The working directory is not trusted with the user's or the system's keys.
    if (this.#key.name.namespace === "dir" && target.name.namespace !== "dir")
      throw fault(`is in dir:/, and may not set ${target.name.toString()}`);
    this.#assignments.push({ target, value, sources: this.#sources });
    return true;
  }

  #read(name: string): Key | undefined {
    const key = this.find(name);
    if (key) this.#sources.push(key);
    return key;
  }

  #textOf(operand: Operand): string | undefined {
    if ("text" in operand) return operand.text;
    const key = this.#read(operand.name);
    if (!key) this.#missing.add(operand.name);
    if (key?.value instanceof Uint8Array) throw fault(`has a condition on ${key.name.toString()}, which holds bytes`);
    return key?.text;
  }
}
