import type { CommandModule } from "./command.js";
import { EXIT, Failure } from "./exit.js";
import { didYouMean } from "./suggestions.js";

type Load = () => Promise<CommandModule>;

/** Every command, in the groups and the order of `kdb help`. */
export const GROUPS: Readonly<Record<string, Readonly<Record<string, Load>>>> = {
  Keys: {
    get: () => import("./commands/get.js"),
    sget: () => import("./commands/sget.js"),
    set: () => import("./commands/set.js"),
    rm: () => import("./commands/rm.js"),
    cp: () => import("./commands/cp.js"),
    mv: () => import("./commands/mv.js"),
    ls: () => import("./commands/ls.js"),
    find: () => import("./commands/find.js"),
    explain: () => import("./commands/explain.js"),
    watch: () => import("./commands/watch.js"),
  },
  Metadata: {
    "meta-get": () => import("./commands/meta-get.js"),
    "meta-set": () => import("./commands/meta-set.js"),
    "meta-rm": () => import("./commands/meta-rm.js"),
    "meta-ls": () => import("./commands/meta-ls.js"),
    "meta-show": () => import("./commands/meta-show.js"),
  },
  "Many keys at once": {
    import: () => import("./commands/import.js"),
    export: () => import("./commands/export.js"),
    convert: () => import("./commands/convert.js"),
    editor: () => import("./commands/editor.js"),
    shell: () => import("./commands/shell.js"),
  },
  Mountpoints: {
    mount: () => import("./commands/mount.js"),
    umount: () => import("./commands/umount.js"),
    "umount-all": () => import("./commands/umount-all.js"),
    remount: () => import("./commands/remount.js"),
    mountOdbc: () => import("./commands/mount-odbc.js"),
    file: () => import("./commands/file.js"),
    "mountpoint-info": () => import("./commands/mountpoint-info.js"),
    "mount-list-all-files": () => import("./commands/mount-list-all-files.js"),
    test: () => import("./commands/test.js"),
  },
  Specifications: {
    validate: () => import("./commands/validate.js"),
    "spec-mount": () => import("./commands/spec-mount.js"),
    gen: () => import("./commands/gen.js"),
  },
  "Comparing and merging": {
    diff: () => import("./commands/diff.js"),
    merge: () => import("./commands/merge.js"),
    cmerge: () => import("./commands/cmerge.js"),
    "install-config-file": () => import("./commands/install-config-file.js"),
  },
  Recording: {
    "record-start": () => import("./commands/record-start.js"),
    "record-stop": () => import("./commands/record-stop.js"),
    "record-state": () => import("./commands/record-state.js"),
    "record-export": () => import("./commands/record-export.js"),
    "record-undo": () => import("./commands/record-undo.js"),
    "record-rm": () => import("./commands/record-rm.js"),
    "record-reset": () => import("./commands/record-reset.js"),
  },
  "Care of the database": {
    backup: () => import("./commands/backup.js"),
    restore: () => import("./commands/restore.js"),
    stash: () => import("./commands/stash.js"),
    reset: () => import("./commands/reset.js"),
    "reset-elektra": () => import("./commands/reset-elektra.js"),
    cache: () => import("./commands/cache.js"),
  },
  Plugins: {
    "plugin-list": () => import("./commands/plugin-list.js"),
    "plugin-info": () => import("./commands/plugin-info.js"),
    "plugin-check": () => import("./commands/plugin-check.js"),
    "hub-zeromq": () => import("./commands/hub-zeromq.js"),
  },
  "Key names": {
    basename: () => import("./commands/basename.js"),
    dirname: () => import("./commands/dirname.js"),
    namespace: () => import("./commands/namespace.js"),
    complete: () => import("./commands/complete.js"),
  },
  "The command itself": {
    help: () => import("./commands/help.js"),
    completion: () => import("./commands/completion.js"),
    "list-commands": () => import("./commands/list-commands.js"),
    "list-tools": () => import("./commands/list-tools.js"),
  },
};

export const COMMANDS: ReadonlyMap<string, Load> = new Map(
  Object.values(GROUPS).flatMap((group) => Object.entries(group)),
);

/** What other programs call a command of ours, and what libelektra used to. */
const SYNONYMS = new Map(
  Object.entries({
    cat: "get",
    check: "plugin-check",
    copy: "cp",
    delete: "rm",
    edit: "editor",
    getmeta: "meta-get",
    info: "plugin-info",
    list: "ls",
    lsmeta: "meta-ls",
    move: "mv",
    remove: "rm",
    rename: "mv",
    rmmeta: "meta-rm",
    search: "find",
    setmeta: "meta-set",
    tree: "ls --tree",
    unset: "rm",
    version: "--version",
  }),
);

export async function loadCommand(name: string): Promise<CommandModule> {
  const load = COMMANDS.get(name);
  if (load) return load();
  const meant = SYNONYMS.get(name);
  const hint = meant === undefined ? didYouMean(name, COMMANDS.keys()) : `\nDid you mean ${meant}?`;
  throw new Failure(EXIT.unknownCommand, `The command kdb ${name} is not known. kdb help lists the commands${hint}`);
}

export async function loadAllCommands(): Promise<Map<string, CommandModule>> {
  return new Map(await Promise.all(Array.from(COMMANDS, async ([name, load]) => [name, await load()] as const)));
}
