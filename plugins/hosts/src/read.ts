import { isIP } from "node:net";
import { Key, type KeyName } from "@elektra/core";
import { type Line, splitLines } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { commentMetadata, type Comments, isComment } from "./comments.js";

export interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface HostLine {
  readonly name: KeyName;
  readonly line: Line;
  readonly address: Word;
  readonly host: Word;
  readonly aliases: readonly Word[];
  /** Where its last name ends. */
  readonly end: number;
  readonly comments: Comments;
  /** The lines of `comments.above`. */
  readonly above: readonly Line[];
  /** Where the previous host's line ends. */
  readonly blockStart: number;
  /** An earlier line has the same host, and is the one that a lookup finds. */
  readonly isRepeated: boolean;
  /** A repeated line shares that of the line before it. */
  readonly order: number;
}

export interface HostsFile {
  readonly hosts: readonly HostLine[];
  /** The comments after the last host. */
  readonly trailer: readonly Line[];
}

export function read(text: string, { parent, add, fail, warn }: ReadContext): HostsFile {
  if (text.includes("\0")) fail("A hosts file cannot hold NUL. Remove it", text.indexOf("\0"));
  const families = { 4: parent.child("ipv4"), 6: parent.child("ipv6") };
  const hosts: HostLine[] = [];
  const seen = new Set<string>();
  const isFirst = (name: KeyName): boolean => seen.size < seen.add(name.toString()).size;
  let above: Line[] = [];
  let order = 0;

  for (const line of splitLines(text)) {
    if (isComment(line.text)) {
      above.push(line);
      continue;
    }
    const [address, host, ...aliases] = wordsOf(line);
    if (!address || !host) {
      warn("This line is passed over. Write an address and a host name, or start it with #", line.start);
      continue;
    }
    if (!isIP(address.text)) warn("This is not an IP address, so lookups ignore the line. Correct it", address.start);

    const name = families[address.text.includes(":") ? 6 : 4].child(host.text);
    const { end } = aliases.at(-1) ?? host;
    const inline = line.text.includes("#") ? text.slice(end, line.next - 1) : "";
    const comments = { inline, above: above.map((comment) => comment.text) };
    const isRepeated = !isFirst(name);
    if (!isRepeated) {
      add(new Key(name, address.text, { ...commentMetadata(comments), order: String(++order) }), address.start);
    }
    for (const alias of aliases) {
      const aliasName = name.child(alias.text);
      if (isFirst(aliasName)) add(new Key(aliasName, address.text, { order: String(order) }), alias.start);
    }
    const blockStart = hosts.at(-1)?.line.next ?? 0;
    hosts.push({ name, line, address, host, aliases, end, comments, above, blockStart, isRepeated, order });
    above = [];
  }

  if (text !== "")
    add(
      rootKey(
        parent,
        above.map((comment) => comment.text),
      ),
      above[0]?.start ?? 0,
    );
  return { hosts, trailer: above };
}

/** It has the comments that end the file. */
export function rootKey(parent: KeyName, above: readonly string[]): Key {
  return new Key(parent, "", above.length > 0 ? commentMetadata({ inline: "", above }) : undefined);
}

function wordsOf({ text, start }: Line): Word[] {
  return Array.from(text.replace(/#.*/s, "").matchAll(/\S+/g), ({ 0: word, index }) => ({
    text: word,
    start: start + index,
    end: start + index + word.length,
  }));
}
