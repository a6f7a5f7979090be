import { arrayIndex, ElektraError, ErrorCode, KeyName, KeySet } from "@elektra/core";

/** The placements of each kind. libelektra's older ones are listed where they ran. */
const PLACEMENTS = {
  get: ["pregetstorage", "procgetstorage", "postgetstorage", "postgetcleanup"],
  set: ["presetstorage", "presetcleanup", "postsetstorage", "precommit", "postcommit"],
  error: ["prerollback", "postrollback"],
} as const;

export type ListPlacement = (typeof PLACEMENTS)[keyof typeof PLACEMENTS][number];

/** Where checks and filters run. */
const USUAL: readonly ListPlacement[] = ["postgetstorage", "presetstorage"];

const ROOT = KeyName.of("cascading");

/** One plugin of the list. */
export interface Entry {
  readonly plugin: string;
  readonly placements: readonly ListPlacement[];
  /** In `dir:/`. */
  readonly config: KeySet;
  /** Equal for entries that are configured alike, so that a filter can have one place in a get and another in a set. */
  readonly id: string;
}

export function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module: "list" });
}

/** The placements below `holder`, for each kind that it has a key for. */
function placementsOf(config: KeySet, holder: KeyName): Map<string, readonly ListPlacement[]> {
  const found = new Map<string, readonly ListPlacement[]>();
  for (const [kind, known] of Object.entries<readonly ListPlacement[]>(PLACEMENTS)) {
    const name = holder.join(`placements/${kind}`);
    const words = config.lookup(name)?.text.split(/\s+/).filter(Boolean);
    if (!words) continue;
    const unknown = words.find((word) => !known.includes(word as ListPlacement));
    if (unknown !== undefined) {
      const option = name.relativeTo(ROOT);
      throw misconfigured(`The option ${option} has ${JSON.stringify(unknown)}. It takes ${known.join(", ")}`);
    }
    found.set(kind, words as ListPlacement[]);
  }
  return found;
}

/** The most specific of each option below `holder`, as a plugin's own. */
function optionsOf(config: KeySet, holder: KeyName): KeySet {
  const root = holder.child("config");
  const options = new KeySet();
  for (const { name } of config.below(root)) {
    const key = config.lookup(name.withNamespace("cascading"));
    if (key && name.isBelow(root)) options.append(key.withName(KeyName.of("dir").join(name.relativeTo(root))));
  }
  return options;
}

export function readEntries(config: KeySet): Entry[] {
  const limits = placementsOf(config, ROOT);
  const allowed = Object.entries<readonly ListPlacement[]>(PLACEMENTS).flatMap(
    ([kind, known]) => limits.get(kind) ?? known,
  );
  const elements = new Set(Array.from(config.below("/plugins"), ({ name }) => name.parts[1] ?? []).flat());
  return [...elements].sort().map((element) => {
    const holder = ROOT.child("plugins").child(element);
    const plugin = config.lookup(holder)?.text;
    if (arrayIndex(element) === undefined || !plugin)
      throw misconfigured(`The option plugins/${element} names no plugin. Give plugins/#0=NAME, plugins/#1=NAME, …`);
    const stated = placementsOf(config, holder);
    const placements = stated.size > 0 ? [...stated.values()].flat() : USUAL;
    const own = optionsOf(config, ROOT).append(optionsOf(config, holder));
    return {
      plugin,
      placements: placements.filter((placement) => allowed.includes(placement)),
      config: own,
      id: JSON.stringify(Array.from(own, ({ name, value }) => [name, value])),
    };
  });
}
