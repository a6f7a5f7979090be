/**
 * Undoes the joining of `pieces` by line breaks, for a text that may have been edited since. Gives the new text of each
 * piece, or undefined for one that is gone. Pieces that the text still has stay as they are, as far as they can.
 */
export function splitLike(pieces: readonly string[], text: string | undefined): (string | undefined)[] {
  const lines = text?.split("\n") ?? [];
  const result: (string | undefined)[] = pieces.map(() => undefined);
  let [first, last] = [0, pieces.length - 1];
  /** Takes a piece's lines from one end of those that are left, if they are there. */
  const take = (at: number, fromEnd: boolean): boolean => {
    const own = (pieces[at] as string).split("\n");
    const start = fromEnd ? lines.length - own.length : 0;
    if (!own.every((line, offset) => lines[start + offset] === line)) return false;
    lines.splice(start, own.length);
    result[at] = pieces[at];
    return true;
  };
  while (first <= last && take(first, false)) first++;
  while (first <= last && take(last, true)) last--;

  for (let at = first; at <= last && lines.length > 0; at++) {
    const count = at === last ? lines.length : (pieces[at] as string).split("\n").length;
    result[at] = lines.splice(0, count).join("\n");
  }
  // Lines that were only added have no piece of their own, and join a neighbour.
  if (lines.length > 0 && first > 0) result[first - 1] = [pieces[first - 1], ...lines].join("\n");
  else if (lines.length > 0) result[0] = [...lines, pieces[0]].join("\n");
  return result;
}
