import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Key, type KeyChange, KeySet } from "@elektra/core";
import { diffKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret } from "@elektra/core/plugin";
import { changeLines } from "../change-display.js";
import type { Command, Help } from "../command.js";
import { Failure } from "../exit.js";
import { mergeStrategy, STRATEGIES } from "../option-values.js";
import { FILE_OPTIONS } from "../options.js";
import { choose } from "../questions.js";
import { reportError } from "../report.js";
import type { Session } from "../session.js";
import { Stream } from "../streams.js";

const EXIT = { export: 11, editor: 12, conflict: 13, store: 14 } as const;

export const help: Help = {
  summary: "Change the keys at and below a name in a text editor",
  details: [
    "Only what you change is stored. If someone else changes the same key meanwhile, --strategy ours, cut or import",
    "takes your version and theirs takes the other. --interactive asks; otherwise nothing is stored, and your text is kept.",
    "Exits with 11 if the keys cannot be exported, 12 if the editor fails, 13 on a conflict and 14 if storing fails.",
  ].join("\n"),
  examples: {
    "Edit a tree as YAML": "kdb editor user:/sw/shop yaml",
  },
  choices: { "--strategy": STRATEGIES },
};

export const command: Command = {
  usage: "NAME [FORMAT]",
  options: ["editor", "strategy", "interactive", "plugins-config", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", format]) {
    // A wrong strategy is refused before the editing, not after it.
    mergeStrategy(session.options);
    const parent = session.storedName(text);
    const { keys: base } = await session.read({ parents: [parent] });
    const folder = mkdtempSync(join(process.getBuiltinModule("node:os").tmpdir(), "kdb-editor-"));
    const file = join(folder, `keys.${format?.replace(/\W/g, "") ?? "ecf"}`);
    let step: keyof typeof EXIT = "export";
    try {
      const stream = await Stream.open(session, parent, format, file);
      const keys = [...base].filter(({ name }) => !session.leavesOut(parent, name));
      const secrets = keys.filter(isSecret).length;
      if (secrets > 0)
        session.output.complain(`Secret keys are left out (${secrets}), to keep them off the disk. Use kdb set`);
      await stream.write(new KeySet(keys.filter((key) => !isSecret(key))));
      // The edit is measured against what the format made of the keys, so what it left out is not taken for removed.
      const shown = snapshotKeys(await stream.read());
      step = "editor";
      runEditor(session, file);
      step = "store";
      const edits = diffKeys(shown, snapshotKeys(await stream.read()));
      await session.update({ parents: [parent] }, async (keys) => {
        const contested = edits.filter(({ name }) => !isSame(base.lookup(name), keys.lookup(name)));
        const dropped = new Set(await yielding(session, contested, keys));
        for (const edit of edits) if (!dropped.has(edit)) apply(edit, keys);
      });
    } catch (error) {
      const exitCode = reportError(session.output, error, "editor", session.options.debug);
      if (step === "export") rmSync(folder, { recursive: true });
      else session.output.complain(`Nothing was stored. Your text is in ${file}`);
      return error instanceof Failure ? exitCode : EXIT[step];
    }
    rmSync(folder, { recursive: true });
    return 0;
  },
};

/** Of the edits to keys that someone else has changed meanwhile, those that give way. */
async function yielding(
  session: Session,
  contested: readonly KeyChange[],
  stored: KeySet,
): Promise<readonly KeyChange[]> {
  const strategy = mergeStrategy(session.options);
  if (strategy !== "preserve" || contested.length === 0) return strategy === "theirs" ? contested : [];
  if (!session.options.interactive)
    throw new Failure(
      EXIT.conflict,
      `Someone else has changed ${contested.map(({ name }) => name).join(", ")} meanwhile`,
    );
  const questions = contested.map(({ name, after }) =>
    ["--- theirs", "+++ ours", ...changeLines({ name, before: stored.lookup(name), after })].join("\n"),
  );
  const answers = await choose(session, questions, ["ours", "theirs"]);
  return contested.filter((_, index) => answers[index] === "theirs");
}

function isSame(a: Key | undefined, b: Key | undefined): boolean {
  return a && b ? a.equals(b) : a === b;
}

/** The editor is a shell command, as it is for git. The file reaches it as an argument. */
function runEditor({ options, profile }: Session, file: string): void {
  const installed = ["/usr/bin/sensible-editor", "/usr/bin/editor"].find((path) => existsSync(path));
  const editor =
    [options.editor, profile.trustedText("editor"), process.env["VISUAL"], process.env["EDITOR"], installed].find(
      Boolean,
    ) ?? "vi";
  const { status } = process
    .getBuiltinModule("node:child_process")
    .spawnSync("sh", ["-c", `${editor} "$1"`, "sh", file], { stdio: "inherit" });
  if (status !== 0) throw new Failure(EXIT.editor, `The editor ${editor} failed. Choose another with --editor`);
}

/** Metadata that the editor never showed stays on the key. */
function apply({ name, before, after }: KeyChange, keys: KeySet): void {
  const stored = keys.lookup(name);
  if (!after) keys.remove(name);
  else if (!stored || !before) keys.append(after.dup());
  else {
    stored.value = after.value;
    for (const [entry] of [...before.metaEntries(), ...after.metaEntries()]) {
      if (entry !== "order" && before.getMeta(entry) !== after.getMeta(entry))
        stored.setMeta(entry, after.getMeta(entry));
    }
  }
}
