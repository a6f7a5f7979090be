import { arrayIndex, type Key } from "@elektra/core";
import { parseStatement, type Statement } from "./statement.js";

export interface Rule extends Statement {
  readonly text: string;
}

/** A key's statements, by the metadata that holds them. */
export type Rules = Readonly<Record<"assign" | "check" | "any" | "all" | "none", readonly Rule[]>>;

/** Reads the rules of keys. A specification gives many keys the same statements, and each is parsed once. */
export class RuleReader {
  readonly #parsed = new Map<string, Rule>();

  rulesOf(key: Key): Rules {
    const entries = key.metaEntries();
    const read = (list: string, kind: "check" | "assign" = "check"): Rule[] =>
      entries.filter(([name, text]) => isStatement(list, name, text)).map(([, text]) => this.#parse(text, kind));
    return {
      assign: read("assign/condition", "assign"),
      check: read("check/condition"),
      any: read("check/condition/any"),
      all: read("check/condition/all"),
      none: read("check/condition/none"),
    };
  }

  #parse(text: string, kind: "check" | "assign"): Rule {
    const rule = this.#parsed.get(kind + text) ?? { ...parseStatement(text, kind), text };
    this.#parsed.set(kind + text, rule);
    return rule;
  }
}

/** The list's own entry is a statement too, unless it holds the last index. */
function isStatement(list: string, name: string, text: string): boolean {
  if (name === list) return text !== "" && arrayIndex(text) === undefined;
  return name.startsWith(`${list}/`) && arrayIndex(name.slice(list.length + 1)) !== undefined;
}
