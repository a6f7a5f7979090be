import { ElektraError, ErrorCode } from "@elektra/core";

export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=" | ":=";
type Operator = "+" | "-" | "*" | "/";
type Term = Operator | number | { readonly name: string };

/** The text of `check/math`. Its terms are in prefix notation, and make up exactly one expression. */
export interface Formula {
  readonly relation: Relation;
  readonly terms: readonly Term[];
}

// A slash is a division, unless a cascading name goes on after it.
const TOKEN = /'[^']*'?|[+*-]|\/(?![^\s'+*/.@-])|[^\s']+/g;

/** Its reason continues the name of the key that has the formula. */
export function fault(reason: string, code: ErrorCode = ErrorCode.Semantic): ElektraError {
  return new ElektraError(code, reason, { module: "mathcheck" });
}

export function parseNumber(text: string): number | undefined {
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

export function parseFormula(text: string): Formula {
  const malformed = (reason: string): ElektraError => fault(`has a formula ${reason}`, ErrorCode.Syntactic);
  const [head, relation] = /^\s*(==|!=|<=|>=|=>|:=|<|>)/.exec(text) ?? [];
  if (head === undefined) throw malformed("that does not start with ==, !=, <, <=, >, >= or :=");

  const terms: Term[] = [];
  let lacking = 1;
  for (const [token] of text.slice(head.length).matchAll(TOKEN)) {
    const shown = JSON.stringify(token);
    if (lacking === 0) throw malformed(`that goes on after its end, with ${shown}. Put operators before operands`);
    const term = termOf(token);
    if (term === undefined) throw malformed(`with ${shown}, which is neither a quoted number nor a key such as ../a`);
    terms.push(term);
    lacking += typeof term === "string" ? 1 : -1;
  }
  if (lacking > 0) throw malformed("that lacks an operand. Each operator takes two");
  return { relation: (relation === "=>" ? ">=" : relation) as Relation, terms };
}

function termOf(token: string): Term | undefined {
  if (token === "+" || token === "-" || token === "*" || token === "/") return token;
  if (token.startsWith("'")) return token.endsWith("'") ? parseNumber(token.slice(1, -1)) : undefined;
  return /^(?:\.\.?$|(?:\.\.?|@|[a-z]+:)?\/)/.test(token) ? { name: token } : undefined;
}

/** A key that does not exist, for which `valueOf` gives undefined, is 0 in a sum and 1 in a product. */
export function evaluate({ terms }: Formula, valueOf: (name: string) => number | undefined): number {
  const stack: (number | undefined)[] = [];
  for (const term of terms.toReversed()) {
    if (typeof term !== "string") stack.push(typeof term === "number" ? term : valueOf(term.name));
    else {
      const neutral = term === "+" || term === "-" ? 0 : 1;
      stack.push(apply(term, stack.pop() ?? neutral, stack.pop() ?? neutral));
    }
  }
  const result = stack.pop() ?? 0;
  // A double is good for 15 digits. The rest would make 0.1 + 0.2 more than 0.3.
  const rounded = Number.isInteger(result) ? result : Number(result.toPrecision(15));
  return rounded === 0 ? 0 : rounded;
}

function apply(operator: Operator, a: number, b: number): number {
  if (operator === "/" && b === 0) throw fault("has a formula that divides by zero");
  const result = operator === "+" ? a + b : operator === "-" ? a - b : operator === "*" ? a * b : a / b;
  if (!Number.isFinite(result)) throw fault("has a formula whose result is too large for a double");
  return result;
}
