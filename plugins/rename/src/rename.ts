import { ElektraError, ErrorCode, Key, type KeyChange, KeyName, type KeySet } from "@elektra/core";
import { defineFilter, inheritMetadata, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { NewNames } from "./new-names.js";
import { applyRules, type Options, type Path, readOptions, readRules, type Rules } from "./rules.js";

/** The file's name for each name that the key set has. */
type Memo = ReadonlyMap<string, KeyName>;
type Context = PhaseContext<Options, Memo>;

const METADATA = ["rename/cut", "rename/to", "rename/toupper", "rename/tolower"];

const pathOf = (name: KeyName, { parent }: Context): Path => name.parts.slice(parent.parts.length);
const nameOf = (path: Path, { parent }: Context): KeyName => KeyName.of(parent.namespace, [...parent.parts, ...path]);

function rulesOf(key: Key, { state }: Context): Rules {
  return METADATA.some((entry) => key.getMeta(entry) !== undefined) ? readRules(state.config, key) : state.rules;
}

/** The name under which each of the file's keys is shown. */
function shownNames(stored: readonly Key[], context: Context): KeyName[] {
  const hasRoot = stored.some(({ name }) => name.equals(context.parent));
  return stored.map((key) => {
    const path = applyRules(rulesOf(key, context), pathOf(key.name, context));
    return path.length === 0 && hasRoot ? key.name : nameOf(path, context);
  });
}

/** Fails if two of the keys have one name in `names`. */
function assertDistinct(keys: readonly Key[], names: readonly KeyName[], outcome: string, { source }: Context): void {
  const owners = new Map<string, Key>();
  for (const [at, key] of keys.entries()) {
    const name = String(names[at]);
    const rival = owners.get(name);
    owners.set(name, key);
    if (!rival) continue;
    const reason = `${rival.name.toString()} and ${key.name.toString()} would both be ${outcome} ${name}`;
    const details = { module: "rename", key: name, file: source.location, ...(key.origin ?? rival.origin) };
    throw new ElektraError(ErrorCode.Semantic, `${reason}. Give one of them another name`, details);
  }
}

function storedNames(shown: readonly Key[], context: Context): KeyName[] {
  const { state, memo = new Map<string, KeyName>() } = context;
  if (state.storesShownNames) return shown.map(({ name }) => name);
  let fresh: NewNames | undefined;
  return shown.map((key) => {
    const known = memo.get(key.name.toString());
    if (known) return known;
    if (key.name.equals(context.parent)) return key.name;
    fresh ??= new NewNames(
      state,
      Array.from(memo, ([name, stored]) => [pathOf(KeyName.parse(name), context), pathOf(stored, context)] as const),
    );
    return nameOf(fresh.storedPath(pathOf(key.name, context), rulesOf(key, context)), context);
  });
}

function replaceKeys(keys: KeySet, others: readonly Key[], { parent }: Context): void {
  keys.cut(parent);
  keys.append(others);
}

/**
 * toml and hosts look a key up among the changes to learn whether it was edited, and would keep the old spelling or
 * comment of one that they do not find. So the plugins that follow must get the changes under the file's names too.
 */
function renameChanges(names: Memo, { changes, memo }: Context): KeyChange[] {
  const renamed = changes.map(({ name: shown, before, after }): KeyChange => {
    const name = names.get(shown.toString()) ?? memo?.get(shown.toString()) ?? shown;
    return { name, before: before?.withName(name), after: after?.withName(name) };
  });
  return renamed.sort((a, b) => a.name.compare(b.name));
}

/** The spelling of a value that was changed must not bring the old one back. */
function dropOldSpellings(keys: KeySet, { changes }: Context): void {
  for (const { name, before, after } of changes) {
    if (before?.value !== after?.value && before?.getMeta("origvalue") === after?.getMeta("origvalue"))
      keys.lookup(name)?.setMeta("origvalue", undefined);
  }
}

/** Shows keys under other names than their file has. */
const rename: Plugin = defineFilter<Options, Memo>({
  name: "rename",
  description: "Shows keys under other names than their file has",
  // A ciphertext is bound to its name, which must be the file's.
  before: ["crypto"],
  metadata: [...METADATA, "origname"],
  open: ({ config }) => readOptions(config),
  checkconf(config) {
    readOptions(config);
  },

  decode(keys, context) {
    const stored = [...keys];
    const names = shownNames(stored, context);
    assertDistinct(stored, names, "read as", context);
    const memo = new Map<string, KeyName>();
    const shown = stored.map((key, at) => {
      const name = names[at] as KeyName;
      memo.set(name.toString(), key.name);
      if (name.equals(key.name)) return key;
      const renamed = key.withName(name);
      inheritMetadata(renamed, new Key(key.name, "", { origname: key.name.toString() }));
      return renamed;
    });
    replaceKeys(keys, shown, context);
    context.memo = memo;
  },

  encode(keys, context) {
    dropOldSpellings(keys, context);
    const shown = [...keys];
    const names = storedNames(shown, context);
    assertDistinct(shown, names, "stored as", context);
    const stored = shown.map((key, at) => key.withName(names[at] as KeyName));
    // Otherwise the file could not be read again.
    assertDistinct(shown, shownNames(stored, context), "read back as", context);
    replaceKeys(keys, stored, context);
    const memo = new Map(shown.map(({ name }, at) => [name.toString(), names[at] as KeyName]));
    context.changes = renameChanges(memo, context);
    context.memo = memo;
  },
});

export default rename;
