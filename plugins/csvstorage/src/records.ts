export interface Cell {
  readonly value: string;
  /** With its quotes, and any spaces around them. */
  readonly start: number;
  readonly end: number;
  readonly isQuoted: boolean;
}

/** A line, or several if a quoted cell holds line breaks. */
export interface CsvRecord {
  readonly cells: readonly Cell[];
  readonly start: number;
  /** The start of the line after it. */
  readonly next: number;
}

export type Fail = (reason: string, offset: number) => void;

/**
 * The records of RFC 4180 from `start` on, up to the first fault. The text must end with a line end.
 * A blank line is no record, spaces may surround quotes, and a quote within an unquoted cell is an ordinary character.
 */
export function* parseRecords(text: string, start: number, delimiter: string, fail: Fail): Generator<CsvRecord> {
  const afterSpaces = (from: number): number => {
    let at = from;
    while (text[at] === " " && delimiter !== " ") at++;
    return at;
  };
  const endsCell = (at: number): boolean => text[at] === delimiter || text[at] === "\n";

  let cells: Cell[] = [];
  for (let at = start; at < text.length; at++) {
    const open = afterSpaces(at);
    if (cells.length === 0 && text[open] === "\n") {
      at = open;
      continue;
    }
    const close = text[open] === '"' ? closingQuote(text, open) : -1;
    let end = close === -1 ? at : afterSpaces(close + 1);
    if (close !== -1 && endsCell(end)) {
      cells.push({ value: text.slice(open + 1, close).replaceAll('""', '"'), start: at, end, isQuoted: true });
    } else if (text[at] === '"') {
      if (close === -1) fail('This quote is never closed. End the cell with ", and write a quote within it as ""', at);
      else
        fail(
          'The cell goes on after its closing quote. Write a quote within it as "", or set the option delimiter',
          end,
        );
      return;
    } else {
      for (end = at; !endsCell(end);) end++;
      cells.push({ value: text.slice(at, end), start: at, end, isQuoted: false });
    }
    at = end;
    if (text[at] === delimiter) continue;
    yield { cells, start: (cells[0] as Cell).start, next: at + 1 };
    cells = [];
  }
}

/** -1 if there is none. */
function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close !== -1 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

export function quote(value: string): string {
  return `"${value.replaceAll('"', '""')}"`;
}
