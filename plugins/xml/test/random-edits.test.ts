import { arrayPart, Key } from "@elektra/core";
import xml from "@elektra/plugin-xml";
import { memoryFile } from "@elektra/testing";
import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { expect, test } from "vitest";

// Documents are plain trees, printed in a random layout. Each edit is made to both the tree and the keys, and another
// parser judges the file.

const name = fc.constantFrom("a", "b", "c", "n:é", "d-e.f");
const text = fc.string({ unit: fc.constantFrom(..."ab é🔑<>&\"'\n\t\r", "]]>", "<!--"), maxLength: 4 });
const attributes = fc.dictionary(name, text, { maxKeys: 2, noNullPrototype: true });
const { element } = fc.letrec((tie) => ({
  element: fc.record(
    { name, text: fc.oneof(fc.constant(""), text), attributes, children: tie("children") },
    { noNullPrototype: true },
  ),
  children: fc.oneof(
    { maxDepth: 3, depthIdentifier: "xml" },
    fc.constant([]),
    fc.array(tie("element"), { maxLength: 4 }),
  ),
}));
const edit = fc.record({ place: fc.nat(), kind: fc.constantFrom("text", "attribute", "add", "remove"), name, text });

const escaped = (value) => value.replace(/[^\wé]/gu, (character) => `&#${character.codePointAt(0)};`);

function print(node, gap, flip) {
  const quote = flip() ? '"' : "'";
  const list = Object.entries(node.attributes).map(
    ([key, value]) => `${flip() ? " " : "\n "}${key}=${quote}${escaped(value)}${quote}`,
  );
  const tag = `<${node.name}${list.join("")}${flip() ? " " : ""}`;
  if (node.text === "" && node.children.length === 0) return flip() ? `${tag}/>` : `${tag}></${node.name}>`;
  const spell = (piece) => (/\r|]]>/.test(piece) || flip() ? escaped(piece) : `<![CDATA[${piece}]]>`);
  const [first = "", ...rest] = node.text;
  const children = node.children.map((child) => gap() + print(child, gap, flip) + gap()).join("");
  const [before, after] = [spell(first), spell(rest.join(""))];
  return `${tag}>${before}${(before + after === "" ? children : children.replace(/^ +| +$/g, "")) + after}</${node.name}>`;
}

/** Every element with its key's path and its parent. */
function places(node, path = [], parent = undefined) {
  const below = node.children.flatMap((child) => {
    const same = node.children.filter((other) => other.name === child.name);
    return places(child, [...path, child.name, ...(same.length > 1 ? [arrayPart(same.indexOf(child))] : [])], node);
  });
  return [{ node, path, parent }, ...below];
}

/** Changes the tree, and returns the same change for the keys. */
function apply(root, { place, kind, name: newName, text: value }) {
  const all = places(root);
  const { node, path, parent } = all[place % all.length];
  const nameOf = (parts) => ["user:/file", ...parts].join("/");
  const keyAt = (keys, parts) =>
    keys.lookup(nameOf(parts)) ?? keys.append(new Key(nameOf(parts))).lookup(nameOf(parts));
  if (kind === "remove" && parent) {
    parent.children.splice(parent.children.indexOf(node), 1);
    // An element that only held others would go with the last of them.
    return (keys) => [keys.cut(nameOf(path)), keyAt(keys, all.find((other) => other.node === parent).path)];
  }
  if (kind === "add") {
    const count = node.children.filter((child) => child.name === newName).length;
    const after = count > 0 ? node.children.findLastIndex((child) => child.name === newName) : node.children.length;
    node.children.splice(after + 1, 0, { name: newName, text: value, attributes: {}, children: [] });
    return (keys) => (keyAt(keys, [...path, newName, ...(count > 0 ? [arrayPart(count)] : [])]).value = value);
  }
  if (kind === "attribute") {
    const isRemoval = newName in node.attributes && place % 2 === 0;
    if (isRemoval) Reflect.deleteProperty(node.attributes, newName);
    else node.attributes[newName] = value;
    return (keys) => keyAt(keys, path).setMeta(newName, isRemoval ? undefined : value);
  }
  node.text = value;
  return (keys) => (keyAt(keys, path).value = value);
}

/** White space among other markup is layout to us, but not to the other parser, so only a leaf's text is exact. */
function expectSame(found, node) {
  const children = found.children.filter(({ type }) => type === "element");
  const own = found.children.filter(({ type }) => type === "text" || type === "cdata");
  const spelled = own.map((piece) => piece.text).join("");
  const isExact = own.length === found.children.length && !node.hadChildren;
  const comparable = (value) => (isExact ? value : value.replace(/\s/g, ""));
  expect([found.name, { ...found.attributes }, comparable(spelled), children.length]).toEqual([
    node.name,
    node.attributes,
    comparable(node.text),
    node.children.length,
  ]);
  for (const [index, child] of children.entries()) expectSame(child, node.children[index]);
}

function markParents(root) {
  for (const { node } of places(root)) node.hadChildren ||= node.children.length > 0;
}

test("random edits of randomly laid out XML give the intended tree and keep every comment", async () => {
  const property = fc.asyncProperty(
    element,
    fc.array(edit, { minLength: 1, maxLength: 4 }),
    fc.infiniteStream(fc.nat()),
    async (start, edits, stream) => {
      const random = () => stream.next().value;
      const root = JSON.parse(JSON.stringify(start));
      let count = 0;
      const gaps = [
        () => "",
        () => " ",
        () => "\n",
        () => "\n  ",
        () => `<!--c${count++}-->`,
        () => ` <?p c${count++}?>\n`,
      ];
      const file = await memoryFile(
        xml,
        print(
          root,
          () => gaps[random() % gaps.length](),
          () => random() % 2 === 0,
        ),
      );
      const notes = () => file.text.match(/c\d+(?:-->|\?>)/g);
      const before = notes();
      for (const step of edits) {
        markParents(root);
        await file.update(apply(root, step));
      }
      expectSame(parseXml(file.text, { preserveComments: true }).root, root);
      expect(notes()).toEqual(before);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 250 });
});

test("a random edit leaves the lines of all other elements as they were", async () => {
  const lines = (node, indent, unit) => {
    const tag = `${indent}<${node.name}${Object.entries(node.attributes)
      .map(([key, value]) => ` ${key}='${escaped(value)}'`)
      .join("")}>${escaped(node.text)}`;
    if (node.children.length === 0) return [{ node, line: `${tag}</${node.name}>` }];
    return [
      { node, line: tag },
      ...node.children.flatMap((child) => lines(child, indent + unit, unit)),
      { node, line: `${indent}</${node.name}>` },
    ];
  };
  const property = fc.asyncProperty(element, edit, fc.constantFrom("  ", "\t"), async (start, step, unit) => {
    const root = JSON.parse(JSON.stringify(start));
    const before = lines(root, "", unit);
    const file = await memoryFile(xml, before.map(({ line }) => line).join("\n"));
    await file.update(apply(root, step));
    const after = lines(root, "", unit);
    const ownLines = (list, node) => list.flatMap((entry) => (entry.node === node ? [entry.line] : [])).join();
    const untouched = before.filter(({ node }) => ownLines(before, node) === ownLines(after, node));
    const written = file.text.split("\n");
    let from = 0;
    for (const { line } of untouched) expect((from = written.indexOf(line, from) + 1), line).toBeGreaterThan(0);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});
