import type { KeySet } from "@elektra/core";
import type { Edit } from "@elektra/core/plugin";
import { faultOf } from "./check.js";
import { ExpectedKeys } from "./expected-keys.js";
import { changeComments, changeHost, insertion, movedHost, newHost, removeHost } from "./line-edits.js";
import { type Context, type Host, planHosts, requestedComments, sortHosts } from "./plan.js";
import { type HostLine, rootKey } from "./read.js";

/**
 * Order, comments and the values of aliases follow from the file, so a key set that is stored a second time may have
 * old ones. They count only where they are among the `requested` changes.
 */
export function write(keys: KeySet, context: Context): Edit[] {
  const { parent, content, document, changes, expected, refuse } = context;
  const requests = new Map(context.requested.map((change) => [change.name.toString(), change]));
  for (const change of changes) {
    const { name, after } = change;
    const fault = after && requests.has(name.toString()) ? faultOf(after, change, keys, parent) : undefined;
    if (fault !== undefined) refuse(after ?? name, fault);
  }

  const hosts = sortHosts(planHosts(keys, context, requests));
  const staying = stayingLines(hosts);
  const remaining = new Set(hosts.map(({ old }) => old));
  const edits: Edit[] = [];
  expected.cut(parent);
  const result = new ExpectedKeys(expected);
  let model = document.hosts[0];
  let next = 0;
  /** Writes the new and moved hosts that come before the next one that stays. */
  const insertAt = (offset: number, isDue: (host: Host) => boolean): void => {
    for (let host; (host = hosts[next]) && !staying.has(host.old) && isDue(host); next++) {
      edits.push(insertion(offset, host.old ? movedHost(content, host.old, host) : newHost(content, host, model)));
      result.addHost(host);
    }
  };

  for (const old of document.hosts) {
    if (staying.has(old)) {
      insertAt(old.blockStart, () => true);
      const host = hosts[next++] as Host;
      for (const edit of changeHost(content, old, host)) edits.push(edit);
      result.addHost(host);
    } else if (remaining.has(old)) edits.push({ start: old.blockStart, end: old.line.next, text: "" });
    else {
      edits.push(removeHost(old));
      result.addComments([...old.comments.above, ...(old.comments.inline ? [old.comments.inline.trimStart()] : [])]);
    }
    model = old;
  }

  // A new host goes below the last comments, which may close a block that some tool manages, unless they are new too.
  const oldTrailer = document.trailer.map(({ text }) => text);
  const { above: trailer } = requestedComments({ inline: "", above: oldTrailer }, requests.get(parent.toString()));
  insertAt(
    model?.line.next ?? 0,
    ({ old, order }) => trailer !== oldTrailer || (old ?? (model && order)) !== undefined,
  );
  for (const edit of changeComments(document.trailer, trailer, content.length)) edits.push(edit);
  result.addComments(trailer);
  insertAt(content.length, () => true);

  const isEmpty =
    edits.reduce((rest, { start, end, text }) => rest + text.length - (end - start), content.length) === 0;
  if (!isEmpty) expected.append(rootKey(parent, result.comments));
  return edits;
}

/** All old lines if their sequence holds, and otherwise those that were not given a new order. */
function stayingLines(hosts: readonly Host[]): Set<HostLine | undefined> {
  const lines = hosts.flatMap(({ old }) => old ?? []);
  const isInSequence = lines.every((old, at) => old.line.start > (lines[at - 1]?.line.start ?? -1));
  return new Set(isInSequence ? lines : hosts.flatMap(({ old, order }) => (old && order === undefined ? old : [])));
}
