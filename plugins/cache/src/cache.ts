import { existsSync } from "node:fs";
import { Key, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginUse, type Source } from "@elektra/core/plugin";
import { folderOf, makeFolder, readEntry, writeEntry } from "./entries.js";

const MARK = "elektra-cache 1";

function digest(...pieces: readonly (string | Uint8Array)[]): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  for (const piece of pieces) hash.update(piece).update("\0");
  return hash.digest("hex");
}

interface Subject {
  readonly folder: string;
  readonly file: string;
  /** There is one entry for each file and mountpoint. */
  name(): string;
  /** The entry's first line, which ties it to the file's content and to all that decides how that is read. */
  header(): Buffer;
}

/** Undefined unless the database has said how the file is read. */
function subjectOf({ config, paths, parent, source }: PhaseContext): Subject | undefined {
  const { location: file, content, secret } = source;
  const reader = config.lookup("/reader")?.text;
  const folder = folderOf(paths);
  if (reader === undefined || folder === undefined || file === undefined || !content || secret) return undefined;
  return {
    folder,
    file,
    name: () => digest(file, parent.toString()).slice(0, 32),
    header: () => Buffer.from(`${MARK} ${digest(reader, file, parent.toString(), content)}\n`),
  };
}

function use(source: Source): PluginUse {
  return { id: "entry", source, config: new KeySet([new Key("dir:/origins")]) };
}

/** Whatever is wrong with the cache, the file itself can still be read. */
async function ifPossible(work: () => Promise<void>): Promise<void> {
  await work().catch(() => undefined);
}

/** Keeps what formats have made of large files. The database asks it before it parses one, and tells it afterwards. */
const cache: Plugin = definePlugin({
  name: "cache",
  description: "Keeps the parsed keys of large files",
  placements: ["cachecheck", "postsetstorage"],

  get: (keys, context) =>
    ifPossible(async () => {
      const subject = subjectOf(context);
      const entry = subject && existsSync(subject.folder) && readEntry(subject.folder, subject.name());
      if (!entry) return;
      const header = subject.header();
      if (entry.length <= header.length || !header.equals(entry.subarray(0, header.length))) return;
      await context.run("mmapstorage", keys, use({ location: subject.file, content: entry.subarray(header.length) }));
      context.source.cached = true;
    }),

  set: (keys, context) =>
    ifPossible(async () => {
      const subject = subjectOf(context);
      if (!subject || !makeFolder(subject.folder)) return;
      const source: Source = { location: subject.file };
      await context.run("mmapstorage", keys, use(source));
      writeEntry(subject.folder, subject.name(), Buffer.concat([subject.header(), source.content as Uint8Array]));
    }),
});

export default cache;
