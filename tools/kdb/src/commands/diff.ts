import { Key, KeySet } from "@elektra/core";
import { diff } from "@elektra/merge";
import { changeAsJson, changeLines, paintChange } from "../change-display.js";
import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { Tree } from "../history/tree.js";

export const help: Help = {
  summary: "Show the keys in which two trees or files differ",
  details: [
    "Each is a key name, or a file such as ./app.toml. FORMAT is for files whose names do not tell it.",
    "For a name that starts with /, the values that a lookup finds are compared. Secret values are not shown.",
    "Exits with 0 if they are the same, 1 if they differ, and 11 if neither name has keys.",
  ].join("\n"),
  examples: {
    "Compare the system's keys with yours": "kdb diff system:/sw/shop user:/sw/shop",
    "Compare two files": "kdb diff ./base.json ./ours.json",
  },
};

export const command: Command = {
  usage: "OLD NEW [FORMAT]",
  options: ["layout", "quiet", "json", "without-elektra"],

  async run(session, [first = "", second = "", format]) {
    const { output, options } = session;
    const [old, current] = [
      await Tree.open(session, first, format, false),
      await Tree.open(session, second, format, false),
    ];
    const [before, after] = [await old.read(), await current.read()];
    if (before.size + after.size === 0 && (old.file ?? current.file) === undefined)
      throw new Failure(EXIT.notFound, `Did not find any key below ${first} or ${second}`);
    const changes = diff(before, after, { layout: options.layout });
    if (options.json) output.json(changes.map(changeAsJson));
    else if (changes.length > 0 && !options.quiet) {
      const shows = (metadata: string): boolean => options.layout === true || !isLayout(metadata);
      const lines = changes.flatMap((change) => changeLines(change, shows));
      output.list([`--- ${first}`, `+++ ${second}`, ...lines.map((line) => paintChange(output, line))]);
    }
    return changes.length === 0 ? 0 : 1;
  },
};

function isLayout(metadata: string): boolean {
  return diff(new KeySet([new Key("/")]), new KeySet([new Key("/", "", [[metadata, "1"]])])).length === 0;
}
