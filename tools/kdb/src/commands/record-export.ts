import { ElektraError, ErrorCode, Key, type KeyChange, KeyName, KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { UsageError } from "../exit.js";
import { asRefusal } from "../report.js";
import type { Session } from "../session.js";
import { Stream } from "../streams.js";

export const help: Help = {
  summary: "Write the recorded changes to standard output, as an Ansible playbook",
  details: [
    "NAME is / and FORMAT is ansible unless given. A removed key has the metadata elektra/removed, in the formats",
    "that can hold it. A secret value is never exported: a playbook takes it from a variable.",
  ].join("\n"),
  examples: {
    "Write a playbook that repeats the changes": "kdb record-export > playbook.yml",
    "Print those in user:/ as JSON": "kdb record-export user:/ json",
  },
};

export const command: Command = {
  usage: "[NAME] [FORMAT]",
  options: ["plugins-config", "without-elektra", "include-recording-session"],

  async run(session, operands) {
    const isName = operands.length === 2 || /^[+/]|:\//.test(operands[0] ?? "");
    const [text = "/", format = "ansible"] = isName ? operands : [undefined, ...operands];
    const parent = session.name(text);
    const plugin = await session.database.environment.loader.provider(format).catch(asRefusal);
    const stream = await Stream.open(session, parent, format);
    const isPlaybook = plugin.name === "ansible";
    const leaveOut = (name: KeyName, reason: string): [] => {
      const key = name.toString();
      session.warnings.push(
        new ElektraError(ErrorCode.Semantic, `${key} is left out, because ${reason}`, { module: "recorder", key }),
      );
      return [];
    };

    const changes = await changesBelow(session, parent);
    const variables = new Set<string>();
    const keys = changes.flatMap(({ name, after }) => {
      if (!after) {
        const canMark = plugin.metadata === undefined;
        return canMark
          ? [new Key(name, "", { "elektra/removed": "1" })]
          : leaveOut(name, `${format} cannot tell that it was removed`);
      }
      if (!isSecret(after)) return [portable(after)];
      if (!isPlaybook) return leaveOut(name, "it is secret");
      return [new Key(name, null, { "elektra/export/variable": variableFor(name, variables) })];
    });
    if (session.options["include-recording-session"]) {
      if (!isPlaybook) throw new UsageError("--include-recording-session goes with the format ansible");
      for (const change of changes) keys.push(...sessionKeys(change));
    }
    await stream.write(
      new KeySet(session.isCascading(parent) && !stream.hasFullNames ? withoutNamespaces(keys) : keys),
    );
  },
};

/** A specification may have made a key secret since. Of one name in several files, that which is mounted here counts. */
async function changesBelow(session: Session, parent: KeyName): Promise<KeyChange[]> {
  const { database } = session;
  const { recordedChanges, isSecretChange } = await loadRecording();
  const changes = new Map<string, KeyChange>();
  const current = await database.get({ parents: [parent], onBroken: database.environment.warn, keepsFaults: true });
  for (const change of await recordedChanges(database)) {
    const { name, before, after, location } = change;
    if (!parent.contains(name) || session.leavesOut(parent, name)) continue;
    if (changes.has(name.toString()) && (await database.locate(name)) !== location) continue;
    const key = current.lookup(name);
    const isHidden = isSecretChange(change) || (key !== undefined && isSecret(key));
    const mask = (state: Key | undefined): Key | undefined =>
      isHidden && state ? new Key(name, null, { secret: "1" }) : state;
    changes.set(name.toString(), { name, before: mask(before), after: mask(after) });
  }
  return [...changes.values()];
}

/** A key's place in this machine's file would move it in another's. */
function portable(key: Key): Key {
  return key.dup().setMeta("order", undefined);
}

function variableFor(name: KeyName, taken: Set<string>): string {
  let variable = [name.namespace, ...name.parts].join("_").replace(/\W/g, "_");
  while (taken.has(variable)) variable += "_";
  taken.add(variable);
  return variable;
}

/** A change as libelektra keeps it, so that its kdb can undo it on the other machine. */
function sessionKeys({ name, before, after }: KeyChange): Key[] {
  const root = KeyName.parse("/elektra/record/session/diff").withNamespace(name.namespace);
  const path = name.relativeTo(KeyName.of(name.namespace));
  const place = (key: Key | undefined, section: string): Key[] =>
    key && !isSecret(key) ? [portable(key).withName(root.join(section).join(path))] : [];
  return [...place(before, after ? "modified/old" : "removed"), ...place(after, before ? "modified/new" : "added")];
}

/** Most formats have no room for a namespace. */
function withoutNamespaces(keys: readonly Key[]): Key[] {
  const [first] = keys;
  if (keys.some(({ name }) => name.namespace !== first?.name.namespace))
    throw new UsageError(
      "The changes are in several namespaces, which this format cannot tell apart. Name one, such as user:/",
    );
  return keys.map((key) => key.withName(key.name.withNamespace("cascading")));
}
