import { MAX_DEPTH } from "@elektra/core/format";
import { type Event, EVENT_ID, parseEvents, YAMLException } from "js-yaml";
import type { Fail } from "./syntax.js";

export const TOO_DEEP = `The file is nested more than ${MAX_DEPTH} levels deep. Flatten it`;

const UNDERINDENTED = "deficient indentation";
const ADVICE: readonly [reason: RegExp, advice: string][] = [
  [/^deficient/, "Close the quote or bracket that is still open, or indent this line further"],
  [/^unexpected end/, "Close the quote or bracket that is still open"],
  [/^tab /, "Indent with spaces"],
  [/^missed comma/, "Add the comma or the closing bracket"],
  [/escape|hexadecimal/, "Write a backslash as \\\\, or use single quotes"],
  [/non-printable|null byte|JSON character/, "Write the character as an escape in double quotes"],
  [
    /indentation|mapping|end of the stream/,
    "Line the entry up with its neighbours, and quote text that holds YAML's signs",
  ],
];

/** The parser's events, with offsets into `text`. */
export function eventsOf(text: string, fail: Fail): Event[] {
  const events = attempt(text);
  if (Array.isArray(events)) return events;
  const outcome = (events.reason === UNDERINDENTED ? withIndentedBrackets(text) : undefined) ?? events;
  if (Array.isArray(outcome)) return outcome;
  const { reason, offset } = outcome;
  if (reason.startsWith("nesting exceeded")) return fail(TOO_DEEP, offset);
  const advice = ADVICE.find(([pattern]) => pattern.test(reason))?.[1] ?? "Correct it, or put the text in quotes";
  // What follows a colon is text of the file, which may be a secret.
  return fail(`This is not valid YAML: ${reason.split(": ")[0] ?? ""}. ${advice}`, Math.min(offset, text.length - 1));
}

interface Fault {
  readonly reason: string;
  readonly offset: number;
}

function attempt(text: string): Event[] | Fault {
  try {
    // The parser counts the root and the innermost scalar as levels too.
    return parseEvents(text, { maxDepth: MAX_DEPTH + 4 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    return { reason: error.reason, offset: error.mark?.position ?? 0 };
  }
}

/**
 * People put a closing bracket right below the name whose value it ends. YAML wants it further in, but most parsers
 * do not mind. So such lines are parsed with one more space, and the offsets are moved back.
 */
function withIndentedBrackets(text: string): Event[] | Fault | undefined {
  const spaces: number[] = [];
  const outcome = attempt(
    text.replace(/^ *[\]}]/gm, (line, offset: number) => {
      spaces.push(offset + spaces.length);
      return ` ${line}`;
    }),
  );
  const original = (offset: number): number => {
    let low = 0;
    for (let high = spaces.length; low < high;) {
      const middle = (low + high) >>> 1;
      if ((spaces[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return offset - low;
  };
  if (!Array.isArray(outcome)) return { ...outcome, offset: original(outcome.offset) };
  for (const event of outcome) {
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) continue;
    event.anchorStart = original(event.anchorStart);
    event.anchorEnd = original(event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) continue;
    event.tagStart = original(event.tagStart);
    event.tagEnd = original(event.tagEnd);
    if (event.type !== EVENT_ID.SCALAR) {
      event.start = original(event.start);
      continue;
    }
    event.valueStart = original(event.valueStart);
    event.valueEnd = original(event.valueEnd);
    // The space must not have decided which lines a block scalar has, or how far they are indented.
    if (event.indent !== -1 && isMovedByBracket(text.slice(event.valueStart, event.valueEnd), event.indent))
      return undefined;
  }
  return outcome;
}

function isMovedByBracket(content: string, indent: number): boolean {
  return [...content.matchAll(/^ *[\]}]/gm)].some(([line]) => line.length <= indent);
}
