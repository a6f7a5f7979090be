import { join } from "node:path";
import { ConflictError, type ElektraError, KeySet } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { type Context, type Member, type Memo, readMembers, type State } from "./members.js";
import { scan } from "./scan.js";
import { formatOf, misconfigured, readSettings } from "./settings.js";
import { lockChanged, storeMembers } from "./store.js";

/**
 * Stands for the content in a set, so that it shows if a plugin such as fcrypt takes it for a file's. It is not text,
 * so a dry run lists the changed keys.
 */
const NO_SINGLE_FILE = Uint8Array.of(0);

/** The resolver gives the very same bytes for as long as a file is unchanged. */
function isUnchanged(old: Memo | undefined, now: Memo): boolean {
  const isSame = ({ location, content }: Member, at: number): boolean =>
    old?.members[at]?.location === location && old.members[at].content === content;
  const isAsLong = old?.members.length === now.members.length && old.passedOver.length === now.passedOver.length;
  return isAsLong && old.folder === now.folder && now.members.every(isSame);
}

/** A set may come between the reads of two files, so they are read until they are found as they were. */
async function readAtOneMoment(context: Context): Promise<Memo> {
  const deadline = Date.now() + 10_000;
  for (let last = context.memo; ;) {
    const now = await readMembers(context);
    if (now.members.length < 2 || isUnchanged(last, now)) return now;
    if (last !== context.memo && Date.now() > deadline)
      throw new ConflictError("The files keep changing while they are read", { module: "multifile", file: now.folder });
    last = now;
  }
}

async function parse(member: Member, { state, run }: Context): Promise<Member> {
  const { location, content, use, path } = member;
  const keys = new KeySet();
  if (content) await run(formatOf(state, path), keys, { ...use, config: state.config, source: { location, content } });
  return { ...member, keys: [...keys] };
}

/** Puts all new files on disk before any takes the place of an old one. */
async function flush({ source }: Context, locked: Memo["locked"]): Promise<void> {
  if (source.content !== NO_SINGLE_FILE)
    throw misconfigured("A plugin of this mountpoint works on the bytes of one file, so it cannot go with multifile");
  for (const file of locked?.values() ?? []) await file.source.flush?.();
}

/** Runs this phase of the resolver for each locked file. Once the outcome is settled, a failure does not stop that. */
async function resolveLocked({ memo, phase, state, run, warn }: Context): Promise<void> {
  for (const { use, source } of memo?.locked?.values() ?? []) {
    await run(state.resolver, new KeySet(), { ...use, source }).catch((error: unknown) => {
      if (phase === "commit") throw error;
      warn(error as ElektraError);
    });
  }
}

/** Runs the resolver and a format for each matching file of a folder. A file's keys are below its name. */
const multifile: Plugin = definePlugin<State, Memo>({
  name: "multifile",
  description: "Mounts the files of a folder, each below its name",
  provides: ["resolver"],
  placements: ["getresolver", "getstorage", "setresolver", "setstorage", "commit", "rollback"],
  open: readSettings,
  genconf: () => ({ toml: { storage: "toml", pattern: "*.toml" } }),

  async get(keys, context) {
    const { memo, phase, source } = context;
    if (phase === "resolver") {
      context.memo = await readAtOneMoment(context);
      source.unchanged = isUnchanged(memo, context.memo);
    } else if (memo) {
      const members: Member[] = [];
      for (const member of memo.members) members.push(await parse(member, context));
      for (const member of members) keys.append(member.keys.map((key) => key.dup()));
      context.memo = { ...memo, members };
      // A set takes mountpoints of one location for the same file, but a folder may be mounted with several patterns.
      source.location = join(memo.folder, context.state.pattern.text);
    }
  },

  async set(keys, context) {
    const { memo, phase, source, changes } = context;
    if (!memo) {
      if (changes.length > 0) throw misconfigured("multifile is no format. Mount a folder with it: -R multifile");
    } else if (phase === "resolver") {
      const locked: Memo["locked"] = new Map();
      context.memo = { ...memo, locked };
      source.flush = () => flush(context, locked);
      await lockChanged(memo, context);
    } else {
      context.memo = { ...memo, members: await storeMembers(keys, memo, context) };
      source.content = NO_SINGLE_FILE;
    }
  },

  async commit(_keys, context) {
    const { memo, phase } = context;
    if (!memo?.locked) return;
    if (phase === "commit") await flush(context, memo.locked);
    await resolveLocked(context);
    if (phase === "postcommit") context.memo = { ...memo, locked: undefined };
  },

  error: (_keys, context) => resolveLocked(context),

  watch: (state, _notify, watchFolders) =>
    watchFolders(() => (state.folder === undefined ? [] : scan(state.folder, state.pattern).folders)),
});

export default multifile;
