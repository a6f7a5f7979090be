// Prints random YAML in every style, with comments (`#c1;`, `#c2;`, …), anchors, aliases and merge keys.

export const NAMES = ["a", "b", "c", "d e", "é/\\", "#0", "..", "k:", "80"];

const SCALARS = [
  "x",
  "two words",
  "NO",
  "1",
  "0x1f",
  "-2.50",
  "true",
  "False",
  "~",
  "null",
  "'it''s'",
  '"a\\n# b"',
  "''",
  "!!str 5",
  "a#b",
];

export function generate(random) {
  const chance = (times) => random() % times === 0;
  const pick = (items) => items[random() % items.length];
  const pad = (width) => " ".repeat(width);
  const anchors = [];
  let comments = 0;
  let defined = 0;
  const comment = () => `#c${comments++};`;
  const remark = () => (chance(4) ? pick([" ", "  "]) + comment() : "");
  const between = (column) => (chance(6) ? "\n" : "") + (chance(5) ? `${pad(pick([0, column]))}${comment()}\n` : "");
  const names = () => NAMES.filter(() => chance(3));
  const spell = (name) => (/^[a-z ]+$/.test(name) && !chance(8) ? name : JSON.stringify(name));
  const alias = (kind) => {
    const fitting = anchors.filter((anchor) => !kind || anchor.kind === kind);
    return fitting.length > 0 ? `*${pick(fitting).name}` : undefined;
  };
  const merge = () => {
    const source = chance(2) ? alias("map") : undefined;
    return source && (chance(3) ? `[${source}, ${alias("map")}]` : source);
  };
  /** The anchor is known only once its value is printed, so that no value contains itself. */
  const anchored = (kind, print) => {
    const name = chance(kind === "map" ? 2 : 4) ? `n${defined++}` : undefined;
    const text = print(name ? `&${name}` : "");
    if (name) anchors.push({ name, kind });
    return text;
  };

  function flow(depth, column) {
    const reference = chance(4) ? alias() : undefined;
    if (reference) return reference;
    const kind = depth > 0 ? pick(["scalar", "scalar", "seq", "map"]) : "scalar";
    return anchored(kind, (anchor) => {
      const head = anchor && `${anchor} `;
      if (kind === "scalar") return head + pick(SCALARS);
      const isTall = chance(3);
      const gap = () => (isTall && !chance(4) ? `${remark()}\n${pad(column + 2)}` : pick(["", " "]));
      const source = kind === "map" ? merge() : undefined;
      const entries = source ? [`${gap()}<<: ${source}`] : [];
      for (const name of names())
        entries.push(gap() + (kind === "map" ? `${spell(name)}: ` : "") + flow(depth - 1, column));
      const inside = entries.join(",") + (entries.length > 0 && chance(4) ? "," : "") + gap();
      return head + (kind === "map" ? `{${inside}}` : `[${inside}]`);
    });
  }

  /** What follows a dash or a colon, up to the end of its last line. */
  function value(depth, column, afterDash) {
    const kind = pick(depth > 0 ? ["flow", "flow", "map", "map", "seq", "text", "empty"] : ["flow", "flow", "text"]);
    if (kind === "flow") return ` ${flow(Math.min(depth, 2), column)}${remark()}\n`;
    if (kind === "empty") return `${remark()}\n`;
    return anchored(kind, (anchor) => {
      const head = anchor && ` ${anchor}`;
      if (kind === "text") {
        const lines = ["one", ...["# two", "", " three", "four"].filter(() => chance(2))];
        const header = pick(["|", ">"]) + pick(["", "", "-", "+"]);
        return `${head} ${header}${remark()}\n${lines.map((line) => `${line && pad(column + 2)}${line}\n`).join("")}`;
      }
      if (afterDash && !anchor && !chance(4)) return ` ${block(kind, depth - 1, column + 2, true)}`;
      const step = kind === "seq" && !afterDash ? pick([0, 2]) : pick([2, 4]);
      return `${head}${remark()}\n${block(kind, depth - 1, column + step, false)}`;
    });
  }

  function block(kind, depth, column, isCompact) {
    const entries = [];
    const start = () => (isCompact && entries.length === 0 ? "" : between(column) + pad(column));
    const source = kind === "map" ? merge() : undefined;
    if (source) entries.push(`${start()}<<: ${source}${remark()}\n`);
    for (const name of [...names(), "z"]) {
      const sign = kind === "seq" ? "-" : chance(12) ? `? ${spell(name)}\n${pad(column)}:` : `${spell(name)}:`;
      entries.push(start() + sign + value(depth, column, kind === "seq"));
    }
    return entries.join("");
  }

  /** The members of the root, each with its own text. */
  return Object.fromEntries(["p", "q", "r", "s"].map((name) => [name, `${between(0)}${name}:${value(2, 0, false)}`]));
}
