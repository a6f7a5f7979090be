import { ElektraError, ErrorCode, Key, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { type Options, readOptions } from "./options.js";
import { type Finding, survey } from "./survey.js";

type Findings = ReadonlyMap<string, Finding>;
type Context = PhaseContext<Options, Findings>;

function findingsOf({ source, state }: Context): Findings {
  return survey(source.content ?? new Uint8Array(), state);
}

function faultAt({ line, column }: Finding, reason: string, { source }: Context): ElektraError {
  return new ElektraError(ErrorCode.Syntactic, reason, { module: "filecheck", file: source.location, line, column });
}

async function checkLineEnds(keys: KeySet, { state: { lineEnd }, run }: Context): Promise<void> {
  if (lineEnd === undefined) return;
  await run("lineendings", keys, { id: "filecheck", config: new KeySet([new Key("dir:/valid", lineEnd)]) });
}

/** Checks the encoding, the characters and the line ends of a file, as its options say. */
const filecheck: Plugin = definePlugin<Options, Findings>({
  name: "filecheck",
  description: "Checks the encoding, characters and line ends of files",
  placements: ["pregetstorage", "precommit"],
  open: ({ config }) => readOptions(config),
  checkconf(config) {
    const { encoding } = readOptions(config);
    // libelektra cannot open a mountpoint that has check/encoding alone.
    if (encoding && !config.lookup("/valid/encoding")?.text) config.append(new Key("dir:/valid/encoding", encoding));
  },
  genconf: () => ({ unix: { "check/encoding": "", "valid/lineending": "LF", "reject/bom": "", "reject/null": "" } }),

  async get(keys, context) {
    context.memo = findingsOf(context);
    for (const [option, finding] of context.memo) {
      context.warn(faultAt(finding, `The file has ${finding.fault} (${option}). Correct the file`, context));
    }
    await checkLineEnds(keys, context);
  },

  async commit(keys, context) {
    const findings = findingsOf(context);
    for (const [option, finding] of context.inScope(context.parent) ? findings : []) {
      if (finding.count <= (context.memo?.get(option)?.count ?? 0)) continue;
      const reason = `The change would give the file ${finding.fault} (${option}). Check the names and values that you set`;
      throw faultAt(finding, reason, context);
    }
    context.memo = findings;
    await checkLineEnds(keys, context);
  },
});

export default filecheck;
