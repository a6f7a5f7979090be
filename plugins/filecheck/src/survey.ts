import { decode, isValid, markOf } from "./encodings.js";
import type { Options } from "./options.js";

/** How often a file breaks one rule, and where it first does. */
export interface Finding {
  /** Continues "The file has". */
  readonly fault: string;
  readonly count: number;
  readonly line: number;
  readonly column: number;
}

/** Undefined if `pattern`, which is global and matches single characters, finds nothing. */
function find(fault: string, text: string, pattern: RegExp): Finding | undefined {
  const first = text.search(pattern);
  if (first === -1) return undefined;
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end !== -1 && end < first; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return { fault, count: text.length - text.replace(pattern, "").length, line, column: first - start + 1 };
}

/** The findings, by the option that states their rule. */
export function survey(bytes: Uint8Array, options: Options): ReadonlyMap<string, Finding> {
  const { encoding, rejectsMark, rejectsNull, rejectsUnprintable } = options;
  const findings = new Map<string, Finding>();
  const add = (option: string, finding: Finding | undefined): unknown => finding && findings.set(option, finding);
  const mark = markOf(bytes);
  if (rejectsMark && mark) add("reject/bom", { fault: "a byte-order mark", count: 1, line: 1, column: 1 });
  if (encoding !== undefined && !isValid(bytes, encoding)) {
    add("check/encoding", find(`bytes that are not ${encoding}`, decode(bytes, encoding), /\ufffd/g));
  }
  if (rejectsNull && bytes.includes(0)) add("reject/null", find("a NUL byte", decode(bytes, "utf-8"), /\0/g));
  if (rejectsUnprintable) {
    const text = decode(bytes, encoding ?? (mark?.startsWith("utf-16") ? mark : "utf-8"));
    add("reject/unprintable", find("a tab or another control character", text, /[^\P{Cc}\r\n]/gu));
  }
  return findings;
}
