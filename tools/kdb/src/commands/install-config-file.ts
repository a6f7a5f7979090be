import { realpathSync } from "node:fs";
import { basename } from "node:path";
import { Key, KeyName, type KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { assemblyOf, type MountPlan, planMount, withPath } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { reportResolved } from "../history/conflicts.js";
import { CMERGE_STRATEGIES, cmergeRules, type MergeRules, mergeVersions, replaceKeys } from "../history/merging.js";
import { rootless, Tree } from "../history/tree.js";
import { storeMount } from "../mounting.js";
import { asRefusal } from "../report.js";
import type { Session } from "../session.js";
import { exactPath, isFile, missingFile } from "../single-file.js";

/** Only its owner can read this namespace, whoever may read the installed file. */
const BASES = KeyName.parse("user:/elektra/merge/preserve");
const LIBELEKTRA_BASES = BASES.withNamespace("system");
/** The value of a base's root. */
const LAYOUT = "1";

export const help: Help = {
  summary: "Mount a file, or merge a new version of it with your changes",
  details: [
    "The first time, FILE is mounted at NAME, as lines unless FORMAT is given, and its keys are remembered.",
    "Later, FILE is a new version: what it has changed since the last one is merged into the mounted file.",
    "--strategy our or their decides conflicts; with abort, a conflict changes nothing and exits with 35.",
  ].join("\n"),
  examples: {
    "Install the first version": "kdb install-config-file system:/sw/blog ./base.json json",
    "Merge the next one with your changes": "kdb install-config-file system:/sw/blog ./theirs.json",
  },
  choices: { "--strategy": CMERGE_STRATEGIES },
};

export const command: Command = {
  usage: "NAME FILE [FORMAT]",
  options: ["strategy", "quiet", "dry-run"],

  async run(session, [text = "", path = "", format]) {
    const rules = cmergeRules(session, 35);
    const name = session.storedName(text);
    const { database } = session;
    const mounted = (await database.table()).entries.findLast(
      (entry) => entry.name.contains(name) && !name.isBelow(entry.name),
    );
    // A path that leads to no file from here is looked for as kdb mount does.
    const place = isFile(path) ? exactPath(path) : path;
    const request = { mountpoint: name, path: place, resolver: "resolver", plugins: [], additions: [{ name: "sync" }] };
    const plan =
      mounted && format === undefined
        ? withPath({ name, assembly: assemblyOf(mounted) }, place, database.environment)
        : await planMount({ ...request, format: format ?? "line" }, database.environment).catch(asRefusal);
    const file = (await Tree.ofFile(session, path, plan).locate()) ?? path;
    if (!isFile(file)) throw missingFile(file);
    const theirs = await Tree.ofFile(session, file, plan).read();

    const installed = await database.locate(name);
    if (!mounted && (await Tree.ofName(session, name).read()).size === 0) await install(session, plan);
    // The user's changes would be taken for the new version's, and the next version would then take them back.
    else if (installed !== undefined && isFile(installed) && realpathSync(installed) === realpathSync(file))
      session.output.say(`${file} is installed at ${name.toString()} already`);
    else await upgrade(session, name, theirs, LIBELEKTRA_BASES.child(basename(path)), rules);
  },
};

async function install(session: Session, plan: MountPlan): Promise<void> {
  session.options.strategy = undefined;
  await storeMount(session, plan);
  if (session.options["dry-run"]) return;
  await session.update({ parents: [plan.name, baseOf(plan.name)] }, (keys) => {
    const ours = rootless(keys, plan.name);
    remember(keys, plan.name, ours, ours);
  });
}

/** One set stores the merge and the new base, so that neither is there without the other. */
async function upgrade(
  session: Session,
  name: KeyName,
  theirs: KeySet,
  oldBase: KeyName,
  rules: MergeRules,
): Promise<void> {
  const root = baseOf(name);
  const result = await session.update({ parents: [name, root, oldBase] }, async (keys) => {
    const ours = rootless(keys, name);
    const layout = keys.lookup(root)?.value;
    if (layout !== undefined && layout !== LAYOUT) {
      const reason = `The last version is remembered in a layout that this kdb does not know, at ${root.toString()}`;
      throw new Failure(EXIT.failed, `${reason}. Update Elektra`);
    }
    const base = rootless(keys, layout === undefined ? oldBase : root.child("keys"));
    // Nothing is known of a secret's old value, so ours stays.
    for (const key of base.filter((each) => each.value === null && isSecret(each))) {
      const standIn = theirs.lookup(key.name);
      if (standIn) base.append(standIn);
      else base.remove(key.name);
    }
    const merged = await mergeVersions(session, { base, ours, theirs }, name, rules);
    replaceKeys(keys, keys.below(name), merged.keys);
    remember(keys, name, theirs, ours);
    return merged;
  });
  reportResolved(session.output, result, rules.winner !== undefined);
}

function baseOf(name: KeyName): KeyName {
  return BASES.child(name.toString());
}

/** Stores a version as the base of the next merge, without the values that are secret in it or in `ours`. */
function remember(keys: KeySet, name: KeyName, version: KeySet, ours: KeySet): void {
  const root = baseOf(name);
  keys.cut(root);
  keys.append(new Key(root, LAYOUT));
  for (const key of version) {
    const copy = root.child("keys").join(key.name.relativeTo("/"));
    const isHidden = [key, ours.lookup(key.name)].some((each) => each && isSecret(each));
    keys.append(isHidden ? new Key(copy, null, { secret: "1" }) : key.withName(copy));
  }
}
