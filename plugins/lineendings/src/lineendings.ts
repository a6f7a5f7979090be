import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { firstStray, LINE_ENDS, type LineEnd } from "./line-ends.js";

const module = "lineendings";

function requiredBy(config: KeySet): LineEnd | undefined {
  const text = config.lookup("/valid")?.text ?? "";
  const required = LINE_ENDS.find((name) => name === text.toUpperCase());
  if (required || text === "") return required;
  const reason = `The option valid must be one of ${LINE_ENDS.join(", ")}, not ${JSON.stringify(text)}`;
  throw new ElektraError(ErrorCode.Installation, reason, { module });
}

/** The memo says whether a revision was faulty. */
type Context = PhaseContext<LineEnd | undefined, boolean>;

function faultIn({ source, state: required }: Context, verb: string, advice: string): ElektraError | undefined {
  const stray = source.content && firstStray(source.content, required);
  if (!stray) return undefined;
  const { line, found, expected } = stray;
  const rule = required ? `all must end with ${expected}` : `those before it end with ${expected}`;
  const reason = `Line ${line} ${verb} with ${found}, but ${rule}. ${advice}`;
  return new ElektraError(ErrorCode.Syntactic, reason, { module, file: source.location, line });
}

/** Checks that all lines of a file end alike, or as its option `valid` says. */
const lineendings: Plugin = definePlugin<LineEnd | undefined, boolean>({
  name: module,
  description: "Checks the line ends of files",
  placements: ["pregetstorage", "precommit"],
  open: ({ config }) => requiredBy(config),
  checkconf(config) {
    requiredBy(config);
  },

  get(_keys, context) {
    // A mount table of libelektra lists it after the format as well.
    if (context.phase !== "prestorage") return;
    const fault = faultIn(context, "ends", "Convert the file's line ends");
    if (fault) context.warn(fault);
    context.memo = fault !== undefined;
  },

  commit(_keys, context) {
    const advice = "Leave line breaks out of values, and give a new file a first line with the right end";
    const fault = faultIn(context, "would end", advice);
    // New lines follow the style of their file, so a file that was faulty cannot be held to the rule.
    if (fault && !context.memo && context.inScope(context.parent)) throw fault;
    context.memo = fault !== undefined;
  },
});

export default lineendings;
