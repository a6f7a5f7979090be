import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { ElektraError, ErrorCode, Key, KeySet } from "@elektra/core";
import { type PhaseContext, withOrigin } from "@elektra/core/plugin";
import { adopt, isEcho } from "./adopt.js";
import type { Connection } from "./connection.js";

// A child that is a format reads and writes the file that the parent key's value names. That is always a copy, so
// that locks, conflicts and the rollback stay with the resolver.

type Context = Pick<PhaseContext, "parent" | "source" | "warn">;

/** Counted anew at each read. */
const POSITIONS = ["order", "line"];

async function withCopy<T>(
  { settings: { module, subject } }: Connection,
  content: Uint8Array | undefined,
  { source }: Context,
  use: (file: string) => Promise<T>,
): Promise<T> {
  if (source.secret) {
    const reason = `${subject} cannot be the format of an encrypted file, because it needs the plain text on disk`;
    throw new ElektraError(ErrorCode.Installation, reason, { module, file: source.location });
  }
  const folder = mkdtempSync(join(tmpdir(), "elektra-script-"));
  try {
    const file = join(folder, basename(source.location ?? "") || "content");
    if (content) writeFileSync(file, content);
    return await use(file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function parse(connection: Connection, file: string, context: Context): Promise<KeySet> {
  const keys = new KeySet();
  const returned = await connection.call("get", new Key(context.parent, file), keys, context);
  adopt(keys, returned ?? keys, context.parent, connection.settings);
  return keys;
}

/** The protocol does not tell a key's line. */
export function locate(keys: KeySet, { source: { location } }: Context): KeySet {
  return location === undefined ? keys : new KeySet(Array.from(keys, (key) => withOrigin(key, { file: location })));
}

export async function readContent(connection: Connection, context: Context): Promise<KeySet> {
  const { content } = context.source;
  if (!content) return new KeySet();
  return locate(await withCopy(connection, content, context, (file) => parse(connection, file, context)), context);
}

function difference(wanted: Key | undefined, found: Key | undefined): string | undefined {
  if (!wanted) return "the file would have this key, although it is not meant to";
  if (!found) return "the file would not have this key";
  if (!isEcho(wanted.value, found.value)) return "it would read back with another value";
  const lost = wanted.metaEntries().find(([name, value]) => !POSITIONS.includes(name) && found.getMeta(name) !== value);
  return lost && `its metadata ${lost[0]} would not be kept`;
}

/** Has the child turn the old content into that for `keys`, and makes it the source's if it reads back as them. */
export async function writeContent(
  connection: Connection,
  keys: KeySet,
  old: Uint8Array | undefined,
  context: Context,
): Promise<void> {
  const { parent, source } = context;
  const { module, subject } = connection.settings;
  source.content = await withCopy(connection, old, context, async (file) => {
    await connection.call("set", new Key(parent, file), keys, context);
    const content = existsSync(file) ? readFileSync(file) : undefined;
    const found = content ? await parse(connection, file, { parent, source, warn: () => undefined }) : new KeySet();
    for (const { name } of [...keys, ...found]) {
      const fault = difference(keys.lookup(name), found.lookup(name));
      if (fault === undefined) continue;
      const key = name.toString();
      const reason = `${subject} cannot store ${key}: ${fault}`;
      throw new ElektraError(ErrorCode.Semantic, reason, { module, key, file: source.location });
    }
    return content ?? new Uint8Array();
  });
  source.blank = source.content.length === 0;
}
