import type { Line } from "@elektra/core/format";
import type { Edit } from "@elektra/core/plugin";
import { sameComment, withSpaceOf } from "./comments.js";
import type { Host } from "./plan.js";
import type { HostLine } from "./read.js";

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The edits, in order, that make an old line and the comments above it say what `host` does. */
export function changeHost(content: string, old: HostLine, { name, address, aliases, comments }: Host): Edit[] {
  const edits = changeComments(old.above, comments.above, old.line.start);
  if (address !== old.address.text) edits.push({ ...old.address, text: address });
  if (name.baseName !== old.host.text) edits.push({ ...old.host, text: name.baseName });

  let kept = 0;
  let gap = " ";
  let start = old.host.end;
  for (const alias of old.aliases) {
    gap = content[alias.start - 1] === "\t" ? "\t" : " ";
    if (alias.text === aliases[kept]) kept++;
    else edits.push({ start, end: alias.end, text: "" });
    start = alias.end;
  }
  for (const alias of aliases.slice(kept)) edits.push(insertion(old.end, gap + alias));
  if (comments.inline !== old.comments.inline)
    edits.push({ start: old.end, end: old.line.next - 1, text: comments.inline });
  return edits;
}

/** Spares the lines that both lists begin and end with. `end` is where a further last one goes. */
export function changeComments(lines: readonly Line[], comments: readonly string[], end: number): Edit[] {
  const shared = Math.min(lines.length, comments.length);
  let tail = 0;
  while (tail < shared && sameComment(lines.at(-1 - tail)?.text, comments.at(-1 - tail))) tail++;
  const old = lines.slice(0, lines.length - tail);
  const wanted = comments.slice(0, comments.length - tail);
  const edits = old.flatMap(({ text, start, next }, at) => {
    const comment = wanted[at];
    if (comment === undefined) return { start, end: next, text: "" };
    return sameComment(text, comment) ? [] : { start, end: next - 1, text: withSpaceOf(text, comment) };
  });
  const at = lines[old.length]?.start ?? end;
  return edits.concat(wanted.slice(old.length).map((comment) => insertion(at, `${comment}\n`)));
}

/** Its comment stays, as a line of its own. */
export function removeHost({ line, comments }: HostLine): Edit {
  const end = comments.inline === "" ? line.next : line.start + line.text.indexOf("#");
  return { start: line.start, end, text: "" };
}

/** The text of an old line and all above it, for another place in the file. */
export function movedHost(content: string, old: HostLine, host: Host): string {
  let text = "";
  let done = old.blockStart;
  for (const edit of changeHost(content, old, host)) {
    text += content.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return text + content.slice(done, old.line.next);
}

export function newHost(
  content: string,
  { name, address, aliases, comments }: Host,
  model: HostLine | undefined,
): string {
  const line = lead(content, address, model) + [name.baseName, ...aliases].join(" ") + comments.inline;
  return [...comments.above, line, ""].join("\n");
}

/** All before the host name, which starts in the model's column. If the model keeps no column, a tab sets it off. */
function lead(content: string, address: string, model: HostLine | undefined): string {
  if (!model) return `${address}\t`;
  const text = content.slice(model.line.start, model.address.start) + address;
  const gap = content.slice(model.address.end, model.host.start);
  if (/^ {2,}$/.test(gap)) return `${text} `.padEnd(model.host.start - model.line.start);
  return text + (gap === " " ? "\t" : gap);
}
