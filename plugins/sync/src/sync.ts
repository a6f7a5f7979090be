import { definePlugin, type Plugin } from "@elektra/core/plugin";

/** Has the resolver write and sync the new content before any file of the set is replaced. */
const sync: Plugin = definePlugin({
  name: "sync",
  description: "Puts every file of a commit on disk before any is replaced",
  provides: ["sync"],
  placements: ["precommit"],
  commit: (_keys, { source }) => source.flush?.(),
});

export default sync;
