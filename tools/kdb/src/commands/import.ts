import type { Command, Help } from "../command.js";
import { mergeStrategy, STRATEGIES } from "../option-values.js";
import { FILE_OPTIONS } from "../options.js";
import { Stream } from "../streams.js";

export const help: Help = {
  summary: "Replace the keys at and below a name with those on standard input",
  details:
    "With --strategy import, keys that the input does not mention are kept. FORMAT is dump unless the profile names\nanother. A NAME that starts with / takes the dump that export makes of it.",
  examples: {
    "Replace a tree with the keys of a file": "kdb import user:/sw/copy json shop.json",
    "Add keys, and keep the others": "echo 'colour = red' | kdb import --strategy import user:/sw/shop ini",
  },
  choices: { "--strategy": STRATEGIES },
};

export const command: Command = {
  usage: "NAME [FORMAT [INPUT]]",
  options: ["strategy", "without-elektra", "plugins-config", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", format, file]) {
    // What is stored is both the base and our side of the merge, so all strategies but import come to the same.
    const strategy = mergeStrategy(session.options);
    const stream = await Stream.open(session, session.writableName(text), format, file);
    const parent = stream.hasFullNames ? session.name(text) : session.storedName(text);
    const decoded = await stream.read();
    const imported = [...decoded].filter(({ name }) => !session.leavesOut(parent, name));
    await session.update({ parents: [parent] }, (keys) => {
      for (const { name } of strategy === "import" ? [] : keys.below(parent))
        if (!session.leavesOut(parent, name)) keys.remove(name);
      keys.append(imported);
    });
    for (const { name } of imported) session.output.explain(name.toString());
  },
};
