import { createHash } from "node:crypto";

/** `length` bytes at `at`, and what stood there before, in Base64. */
interface Splice {
  readonly at: number;
  readonly length: number;
  readonly old: string;
}

/**
 * The way from a file's bytes back to those before the recording. It neither holds nor hashes the bytes that stayed,
 * among which there may be secrets.
 */
export interface Patch {
  readonly size: number;
  /** In order, and apart from each other. */
  readonly splices: readonly Splice[];
  /** Of the bytes that the splices replace. */
  readonly digest: string;
  /** The file had nothing left to hold, so it may be gone. One splice covers all of it. */
  readonly blank: boolean;
}

const NOTHING = new Uint8Array();

function digestOf(content: Uint8Array, splices: readonly Splice[]): string {
  const hash = createHash("sha256");
  for (const { at, length } of splices) hash.update(content.subarray(at, at + length));
  return hash.digest("base64");
}

function fits({ size, splices, digest }: Patch, content: Uint8Array): boolean {
  return size === content.length && digest === digestOf(content, splices);
}

/** What the range from `start` to `end` was before the splices, which are all within it. */
function unspliced(content: Uint8Array, splices: readonly Splice[], start: number, end: number): Buffer {
  const pieces: Uint8Array[] = [];
  let done = start;
  for (const { at, length, old } of splices) {
    pieces.push(content.subarray(done, at), Buffer.from(old, "base64"));
    done = at + length;
  }
  return Buffer.concat([...pieces, content.subarray(done, end)]);
}

/** The earlier bytes, or undefined if the patch is not for this content. */
export function revert(patch: Patch, content: Uint8Array | undefined): Uint8Array | undefined {
  if (!content) return patch.blank ? unspliced(NOTHING, patch.splices, 0, 0) : undefined;
  return fits(patch, content) ? unspliced(content, patch.splices, 0, content.length) : undefined;
}

/** The patch that also takes back the step from `before` to `after`. One that does not fit `before` is left behind. */
export function extend(
  patch: Patch | undefined,
  before: Uint8Array | undefined,
  after: Uint8Array,
  blank: boolean,
): Patch {
  let splices: Splice[];
  if (blank || !before) {
    const old = (patch && revert(patch, before)) ?? before ?? NOTHING;
    splices = [{ at: 0, length: after.length, old: Buffer.from(old).toString("base64") }];
  } else splices = withStep(patch && fits(patch, before) ? patch.splices : [], before, after);
  return { size: after.length, splices, digest: digestOf(after, splices), blank };
}

function withStep(splices: readonly Splice[], before: Uint8Array, after: Uint8Array): Splice[] {
  const shorter = Math.min(before.length, after.length);
  const growth = after.length - before.length;
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;

  const earlier = splices.filter(({ at, length }) => at + length < head);
  const later = splices.filter(({ at }) => at > before.length - tail);
  const touched = splices.slice(earlier.length, splices.length - later.length);
  const last = touched.at(-1);
  const start = Math.min(head, touched[0]?.at ?? head);
  const end = Math.max(before.length - tail, last ? last.at + last.length : 0);
  const old = unspliced(before, touched, start, end);
  const isBack = old.equals(after.subarray(start, end + growth));
  return [
    ...earlier,
    ...(isBack ? [] : [{ at: start, length: end + growth - start, old: old.toString("base64") }]),
    ...later.map((splice) => ({ ...splice, at: splice.at + growth })),
  ];
}

export function holdsAny({ splices }: Patch, values: readonly (string | Uint8Array)[]): boolean {
  return splices.some(({ old }) => {
    const bytes = Buffer.from(old, "base64");
    return values.some((value) => value.length > 0 && bytes.includes(Buffer.from(value)));
  });
}
