/** Where a key was read. */
export interface Origin {
  /** A path, or the address of a source that is no file. */
  readonly file: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** Turns an offset into a place. All keys of a file share one, so that lines are counted only on request. */
export type Locator = (offset: number) => Origin;

export function createLocator(file: string, content: string | Uint8Array): Locator {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= lineStarts(content);
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    return { file, line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

function lineStarts(content: string | Uint8Array): number[] {
  const starts: number[] = [];
  let start = 0;
  do {
    starts.push(start);
    start = (typeof content === "string" ? content.indexOf("\n", start) : content.indexOf(0x0a, start)) + 1;
  } while (start > 0);
  return starts;
}
