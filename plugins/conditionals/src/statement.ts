import { ElektraError, ErrorCode } from "@elektra/core";

export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type Operand = { readonly text: string } | { readonly name: string };

export type Condition =
  | { readonly kind: "all" | "any"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly part: Condition }
  | { readonly kind: "absent"; readonly name: string }
  | { readonly kind: "compare"; readonly left: Operand; readonly relation: Relation; readonly right: Operand }
  | { readonly kind: "assign"; readonly name: string; readonly value: Operand };

/** `(IF) ? (THEN) : (ELSE)`. A branch of `assign/condition` is an assignment to the key itself. */
export interface Statement {
  readonly test: Condition;
  readonly then: Condition;
  readonly otherwise: Condition | undefined;
  /** Of the keys that it looks at, as they are written. */
  readonly reads: readonly string[];
  /** Of the keys that it may set. */
  readonly writes: readonly string[];
}

const DEEPEST = 100;
const RELATIONS = ["==", "!=", "<=", ">=", "=>", "<", ">"] as const;

/** Its reason continues the name of the key that has the statement. */
export function fault(reason: string, code: ErrorCode = ErrorCode.Semantic): ElektraError {
  return new ElektraError(code, reason, { module: "conditionals" });
}

export function parseStatement(text: string, kind: "check" | "assign"): Statement {
  return new Parser(text).statement(kind);
}

class Parser {
  readonly #text: string;
  readonly #reads: string[] = [];
  readonly #writes: string[] = [];
  readonly #nameEnd = /[()'=<>!]|:=|&&|\|\||$/g;
  #at = 0;
  #depth = 0;
  #mayAssign = false;

  constructor(text: string) {
    this.#text = text;
  }

  statement(kind: "check" | "assign"): Statement {
    const test = this.#group(() => this.#any());
    this.#expect("?");
    this.#mayAssign = true;
    if (kind === "assign") this.#writes.push(".");
    const branch = (): Condition =>
      this.#group(() => (kind === "check" ? this.#any() : { kind: "assign", name: ".", value: this.#operand() }));
    const then = branch();
    const otherwise = this.#take(":") ? branch() : undefined;
    if (this.#peek() !== undefined) this.#fail("the end");
    return { test, then, otherwise, reads: this.#reads, writes: this.#writes };
  }

  #group(content: () => Condition): Condition {
    this.#expect("(");
    if (++this.#depth > DEEPEST) throw fault(`has a condition more than ${DEEPEST} levels deep`, ErrorCode.Syntactic);
    const condition = content();
    this.#depth--;
    this.#expect(")");
    return condition;
  }

  #any(): Condition {
    return this.#list("any", "||", () => this.#list("all", "&&", () => this.#single()));
  }

  #list(kind: "all" | "any", separator: string, part: () => Condition): Condition {
    const parts = [part()];
    while (this.#take(separator)) parts.push(part());
    return { kind, parts };
  }

  #single(): Condition {
    const isNegated = this.#take("!");
    if (this.#peek() === "(") {
      const part = this.#group(() => this.#any());
      return isNegated ? { kind: "not", part } : part;
    }
    if (isNegated) return { kind: "absent", name: this.#name() };
    const left = this.#operand();
    if ("name" in left && this.#mayAssign && this.#take(":=")) {
      this.#writes.push(left.name);
      return { kind: "assign", name: left.name, value: this.#operand() };
    }
    const relation = RELATIONS.find((symbol) => this.#take(symbol)) ?? this.#fail("==, !=, <, <=, > or >=");
    return { kind: "compare", left, relation: relation === "=>" ? ">=" : relation, right: this.#operand() };
  }

  #operand(): Operand {
    if (!this.#take("'")) return { name: this.#name() };
    const start = this.#at;
    const end = this.#text.indexOf("'", start);
    this.#at = end < 0 ? this.#text.length : end;
    this.#expect("'");
    return { text: this.#text.slice(start, end) };
  }

  #name(): string {
    this.#peek();
    this.#nameEnd.lastIndex = this.#at;
    const name = this.#text.slice(this.#at, this.#nameEnd.exec(this.#text)?.index).trimEnd();
    if (!/^(?:\.\.?$|(?:\.\.?|@|[a-z]+:)?\/)/.test(name)) this.#fail("a quoted value or a key such as ../a");
    this.#at += name.length;
    this.#reads.push(name);
    return name;
  }

  #peek(): string | undefined {
    while (this.#text[this.#at]?.trim() === "") this.#at++;
    return this.#text[this.#at];
  }

  #take(symbol: string): boolean {
    this.#peek();
    const isThere = this.#text.startsWith(symbol, this.#at);
    if (isThere) this.#at += symbol.length;
    return isThere;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) this.#fail(symbol);
  }

  #fail(expected: string): never {
    const place = `character ${this.#at + 1} of ${quoted(this.#text)}`;
    throw fault(`has a malformed condition: expected ${expected} at ${place}`, ErrorCode.Syntactic);
  }
}

export function quoted(statement: string): string {
  return JSON.stringify(statement.length > 200 ? `${statement.slice(0, 200)}…` : statement);
}
