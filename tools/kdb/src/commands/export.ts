import { type Key, KeySet } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { FILE_OPTIONS } from "../options.js";
import { Stream } from "../streams.js";

export const help: Help = {
  summary: "Write the keys at and below a name to standard output",
  details:
    "FORMAT is dump unless the profile names another. For a NAME that starts with /, a dump holds every namespace,\nand any other format holds the values that a lookup finds.",
  examples: {
    "Print a tree as JSON": "kdb export user:/sw/shop json",
    "Save it in every namespace, with all metadata": "kdb export /sw/shop dump shop.ecf",
  },
};

export const command: Command = {
  usage: "NAME [FORMAT [OUTPUT]]",
  options: ["without-elektra", "plugins-config", ...FILE_OPTIONS],

  async run(session, [text = "", format, file]) {
    const parent = session.name(text);
    const stream = await Stream.open(session, parent, format, file);
    const { keys } = await session.read({ parents: [parent] });
    const effective = ({ name }: Key): Key[] => {
      const path = name.withNamespace("cascading");
      const key = keys.lookup(path);
      return key ? [key.withName(path)] : [];
    };
    const chosen = [...keys.below(parent)].filter(({ name }) => !session.leavesOut(parent, name));
    const exported = session.isCascading(parent) && !stream.hasFullNames ? chosen.flatMap(effective) : chosen;
    await stream.write(new KeySet(exported));
  },
};
