import type { Key } from "@elektra/core";
import type * as Re2 from "re2js";
import { translatePosix } from "./posix-syntax.js";

/** The metadata that decides how a pattern is compiled. */
export interface RuleText {
  readonly pattern: string;
  readonly match: string;
  readonly type: string;
  readonly ignoresCase: boolean;
}

/** A compiled pattern, or what is wrong with it. */
export type Rule =
  | {
      readonly matches: (text: string) => boolean;
      /** Continues "must" or "must not". */
      readonly demand: string;
    }
  | { readonly fault: string };

const DEMANDS = new Map([
  ["ANY", "match"],
  ["LINE", "have a line that matches"],
  ["WORD", "have a word that matches"],
]);

export function ruleTextOf(key: Key, pattern: string): RuleText {
  return {
    pattern,
    match: key.getMeta("check/validation/match")?.toUpperCase() || "ANY",
    type: key.getMeta("check/validation/type")?.toUpperCase() || "ERE",
    ignoresCase: key.getMeta("check/validation/ignorecase") !== undefined,
  };
}

export function compileRule({ pattern, match, type, ignoresCase }: RuleText, library: typeof Re2): Rule {
  const { RE2JS, RE2JSSyntaxException } = library;
  const verb = DEMANDS.get(match);
  if (!verb) return { fault: `has the unknown check/validation/match ${JSON.stringify(match)}. Use LINE, WORD or ANY` };
  if (type !== "ERE" && type !== "BRE") {
    return { fault: `has the unknown check/validation/type ${JSON.stringify(type)}. Use ERE or BRE` };
  }
  try {
    const source = translatePosix(pattern, { basic: type === "BRE", byLine: match === "LINE" });
    const flags = RE2JS.LOOKBEHINDS | (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0);
    const compiled = RE2JS.compile(match === "LINE" ? `(?m)^${source}$` : source, flags);
    const matches = (text: string): boolean =>
      match === "WORD"
        ? text.split(/[ \t\n]/).some((word) => word !== "" && compiled.testExact(word))
        : compiled.test(text);
    return { matches, demand: `${verb} /${pattern}/${ignoresCase ? ", ignoring case" : ""}` };
  } catch (error) {
    if (error instanceof SyntaxError) return { fault: `has the invalid pattern /${pattern}/: ${error.message}` };
    // The translation is well-formed, so this is one of RE2's limits.
    if (error instanceof RE2JSSyntaxException) {
      return { fault: `has the pattern /${pattern}/, which is too large. Nest fewer groups and repetitions` };
    }
    throw error;
  }
}
