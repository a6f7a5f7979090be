import { arrayPart, Key } from "@elektra/core";
import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { open } from "./file.js";

// Documents are plain values, printed in a random mix of TOML's notations. Edits are made to both the value and the
// keys, and smol-toml judges the result.

const RUNS = 100;
const REFUSALS = /inline table of one line|in an array or an inline table|no line of its own/;
const name = fc.constantFrom("a", "b", "c", "d e", "é/\\", "x.y", "", '"');
const text = fc.string({
  unit: fc.constantFrom("x", "1", " ", "\n", "\r", "\0", '"', "'", "\\", "#", "😀"),
  maxLength: 5,
});
const scalar = fc.oneof(text, fc.integer(), fc.constantFrom(true, false, 0.5));
const { value, table } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    tie("table"),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.array(tie("table"), { maxLength: 2 }),
  ),
  table: fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
}));
const kind = fc.constantFrom("replace", "add", "remove", "retype", "comment", "order");
const edit = fc.record({ place: fc.nat(), kind, name, value });
const seeds = fc.array(fc.nat(), { minLength: 23, maxLength: 23 });

const isContainer = (item) => typeof item === "object";
const isTable = (item) => isContainer(item) && !Array.isArray(item);

function print(document, numbers) {
  let [turn, comments] = [0, 0];
  const pick = (...choices) => choices[(numbers[turn++ % numbers.length] + turn) % choices.length];
  const comment = () => `#c${comments++}.`;
  const spellKey = (parts) =>
    parts.map((part) => (/^\w+$/.test(part) ? part : JSON.stringify(part))).join(pick(".", " . "));
  const gap = () => pick("", " ", " ", "\n  ", ` ${comment()}\n`);
  const line = (content) => `${pick("", "", "  ", "\n", `${comment()}\n`)}${content}${pick("", "", ` ${comment()}`)}\n`;
  const pairs = (path, item) =>
    isTable(item) && Object.keys(item).length > 0 && pick(true, false)
      ? Object.entries(item).flatMap(([part, child]) => pairs([...path, part], child))
      : [`${spellKey(path)}${pick("=", " = ", "   = ")}${inline(item)}`];
  const inline = (item) => {
    if (!isContainer(item)) return /^[x #]+$/.test(item) ? pick(`'${item}'`, `"""\n${item}"""`) : JSON.stringify(item);
    const items = isTable(item)
      ? Object.entries(item).flatMap(([part, child]) => pairs([part], child))
      : item.map(inline);
    const inside =
      items.map((each) => gap() + each + pick("", "", "", gap())).join(",") +
      (items.length ? pick("", ",") : "") +
      gap();
    return isTable(item) ? `{${inside}}` : `[${inside}]`;
  };
  const section = (path, item, header) => {
    let [own, below] = ["", ""];
    for (const [part, child] of Object.entries(item)) {
      const inner = [...path, part];
      const isTables = Array.isArray(child) && child.length > 0 && child.every(isTable);
      if (isTable(child) && pick(true, true, false)) below += section(inner, child, `[${spellKey(inner)}]`);
      else if (isTables && pick(true, true, false))
        below += child.map((each) => section(inner, each, `[[${spellKey(inner)}]]`)).join("");
      else own += pairs([part], child).map(line).join("");
    }
    if (!header) return own + below;
    if (header.startsWith("[[")) return line(header) + own + below;
    return own === "" && below !== "" && pick(true, true, false)
      ? below
      : pick(line(header) + own + below, below + line(header) + own);
  };
  return section([], document) + pick("", `${comment()}\n`);
}

function placesIn(item, name) {
  return Object.keys(item).flatMap((member) => {
    const child = name.child(Array.isArray(item) ? arrayPart(Number(member)) : member);
    return [{ owner: item, member, name: child }, ...(isContainer(item[member]) ? placesIn(item[member], child) : [])];
  });
}

function keysOf(item, name) {
  if (typeof item === "string") return [new Key(name, item, { type: "string" })];
  if (!isContainer(item)) return [new Key(name, String(item), { type: item === !!item ? "boolean" : "long_long" })];
  const below = Object.entries(item).flatMap(([member, child]) =>
    keysOf(child, name.child(Array.isArray(item) ? arrayPart(Number(member)) : member)),
  );
  return [new Key(name, "", Array.isArray(item) ? { array: "" } : { tomltype: "inlinetable" }), ...below];
}

/** Makes one edit of the value and of the keys. Returns the name below which lines may change. */
function apply(document, keys, parent, step) {
  const places = [{ owner: { document }, member: "document", name: parent }, ...placesIn(document, parent)];
  const { owner, member, name } = places[step.place % places.length];
  const item = owner[member];
  const fresh = structuredClone(step.value);
  const put = (at) => keys.cut(at) && keys.append(keysOf(fresh, at));
  const key = keys.lookup(name);
  const isElement = keys.lookup(name.parent())?.getMeta("tomltype") === "tablearray";
  if (name === parent || (step.kind === "add" && isTable(item))) {
    item[step.name] = fresh;
    put(name.child(step.name));
    return name.child(step.name);
  }
  if (step.kind === "add" && Array.isArray(item)) {
    if (!isTable(fresh) && key.getMeta("tomltype") === "tablearray") return name;
    put(name.child(arrayPart(item.push(fresh) - 1)));
  } else if (step.kind === "remove") {
    keys.cut(name);
    if (Array.isArray(owner)) owner.splice(Number(member), 1);
    else delete owner[member];
    // A table without a key would go with its last member.
    if (!keys.lookup(name.parent()))
      keys.append(new Key(name.parent(), "", name.parent().equals(parent) ? {} : { tomltype: "inlinetable" }));
  } else if (step.kind === "retype" && isTable(item) && !isElement) {
    keys.append((key ?? new Key(name)).setMeta("tomltype", step.place % 2 ? "simpletable" : "inlinetable"));
  } else if (step.kind === "comment") key?.setMeta(`comment/#${step.place % 2 ? 0 : 9}`, "new");
  else if (step.kind === "order") key?.setMeta("order", String(step.place % 7));
  else if (!isElement || isTable(fresh)) {
    owner[member] = fresh;
    put(name);
  }
  return name;
}

/** A float stays a float, so whole numbers compare as numbers. */
const parsed = (content) => JSON.parse(JSON.stringify(parse(content)));
const commentsIn = (content) => content.match(/#c\d+\./g)?.sort() ?? [];

test("random edits give the intended document, and lose no comment", async () => {
  const property = fc.asyncProperty(
    table,
    seeds,
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    async (start, numbers, steps) => {
      let document = structuredClone(start);
      const file = await open(print(document, numbers));
      for (const step of steps) {
        const before = file.text;
        const next = structuredClone(document);
        try {
          await file.update((keys) => apply(next, keys, file.parent, step));
          document = next;
        } catch (error) {
          if (!REFUSALS.test(error.message)) throw new Error(before, { cause: error });
        }
        expect(parsed(file.text), before).toEqual(document);
        const replacesComment = step.kind === "comment" && step.place % 2 === 1;
        if (!replacesComment) expect(commentsIn(file.text), before).toEqual(commentsIn(before));
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: RUNS });
});

test("any document can replace any other in one write", async () => {
  const property = fc.asyncProperty(table, table, seeds, async (old, document, numbers) => {
    const file = await open(print(old, numbers));
    const before = file.text;
    const source = await (await open(print(document, numbers.toReversed()).replaceAll("#c", "#n"))).get();
    await file.update((keys) => keys.cut(file.parent) && keys.append(source));
    expect(parsed(file.text), before).toEqual(document);
  });
  await fc.assert(property, { seed: 2, numRuns: RUNS });
});

test("many edits in one write lose no comment", async () => {
  const property = fc.asyncProperty(table, table, seeds, async (old, document, numbers) => {
    const file = await open(print(old, numbers));
    const before = file.text;
    const [, ...source] = keysOf(document, file.parent);
    try {
      await file.update((keys) => keys.cut(file.parent) && keys.append(source));
    } catch (error) {
      expect(error.message, before).toMatch(REFUSALS);
      return;
    }
    expect(parsed(file.text), before).toEqual(document);
    expect(commentsIn(file.text), before).toEqual(commentsIn(before));
  });
  await fc.assert(property, { seed: 4, numRuns: RUNS });
});

test("an edit leaves the lines of all other top-level keys as they were", async () => {
  const plain = edit.filter((step) => step.kind !== "order" && step.kind !== "comment");
  const property = fc.asyncProperty(table, seeds, plain, async (start, numbers, step) => {
    const parts = Object.entries(start).map(([member, item]) => ({ member, text: print({ [member]: item }, numbers) }));
    const hasHeader = ({ text }) => Object.keys(parse(`${text}probe = 1`)).length === 1;
    const sorted = parts.toSorted((a, b) => hasHeader(a) - hasHeader(b));
    const file = await open(sorted.map(({ text }) => text).join(""));
    let touched;
    await file
      .update((keys) => (touched = apply(structuredClone(start), keys, file.parent, step)))
      .catch((error) => {
        expect(error.message).toMatch(REFUSALS);
      });
    const lines = file.text.split("\n");
    let at = 0;
    for (const { text } of sorted.filter(({ member }) => !file.parent.child(member).contains(touched))) {
      // A last comment belongs to the next key, and may move with it.
      for (const line of text
        .replace(/^#c\d+\.\n$(?![^])/m, "")
        .split("\n")
        .slice(0, -1)) {
        at = lines.indexOf(line, at) + 1;
        expect(at, line).toBeGreaterThan(0);
      }
    }
  });
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});
