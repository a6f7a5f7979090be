import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";

/** Times are in nanoseconds, on a clock that never jumps. */
interface Stopwatch {
  readonly start: bigint;
  last: bigint;
  readonly isModule: boolean;
  readonly isSilent: boolean;
}

function lap(watch: Stopwatch, event: string, ...place: string[]): void {
  const now = process.hrtime.bigint();
  const since = (then: bigint): string => String((now - then) / 1000n).padStart(10, "0");
  const columns = [event, since(watch.start), "di", since(watch.last), ...place];
  watch.last = now;
  if (!watch.isSilent) process.stderr.write(`${columns.join("\t")}\n`);
}

function timed(event: "get" | "set" | "error"): (keys: unknown, context: PhaseContext<Stopwatch>) => void {
  return (_keys, { state, phase }) => {
    lap(state, event, "pos", phase.replace("storage", `${event}storage`));
  };
}

/** Prints the microseconds since it was opened, and since its last line. */
const timeofday: Plugin = definePlugin<Stopwatch>({
  name: "timeofday",
  description: "Prints the time at each phase of a get or set",
  provides: ["tracing"],
  placements: [
    "pregetstorage",
    "postgetstorage",
    "presetstorage",
    "precommit",
    "postcommit",
    "prerollback",
    "postrollback",
  ],

  open({ config }) {
    const start = process.hrtime.bigint();
    const isModule = !!config.lookup("/module");
    const watch = { start, last: start, isModule, isSilent: isModule && !config.lookup("/logmodule") };
    lap(watch, isModule ? "open (module)" : "open");
    return watch;
  },

  get: timed("get"),
  set: timed("set"),
  commit: timed("set"),
  error: timed("error"),

  close(watch) {
    lap(watch, watch.isModule ? "close (module)" : "close");
  },
});

export default timeofday;
