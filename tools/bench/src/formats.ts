import { SUBJECTS } from "./format-subjects.js";
import { runForFigures } from "./measure.js";

/** Changing one key of a large file, against one plain parse of it. */
export function formats(): object[] {
  const round = (value: number): number => Number(value.toFixed(1));
  return Object.keys(SUBJECTS).map((format) => {
    const { change = NaN, ...parsers } = runForFigures("format-run.js", format, "1", "15");
    const { change: large = NaN } = runForFigures("format-run.js", format, "10", "3");
    const ratios = Object.entries(parsers).map(
      ([name, time]) => `${round(change / time)} x ${name} (${round(time)} ms)`,
    );
    return {
      format,
      "1 MB (ms)": Math.round(change),
      library: ratios[0],
      fastest: ratios.at(-1),
      "10 MB / 1 MB": round(large / change),
    };
  });
}
