import { keysOf, specified } from "./related-keys.js";
import dump from "@elektra/plugin-dump";
import conditionals from "@elektra/plugin-conditionals";
import { checkSuite, memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

async function fileWith(entries) {
  const file = await memoryFile(dump, undefined, { plugins: [conditionals] });
  await file.update((keys) => keys.append(keysOf(entries)));
  return file;
}

const checked = (statement, value = "", meta = {}) => [value, { "check/condition": statement, ...meta }];
const assigned = (statement, value = "", meta = {}) => [value, { "assign/condition": statement, ...meta }];
const stored = async (file) => (await memoryFile(dump, file.bytes)).values();
const passes = (entries) =>
  fileWith(entries).then(
    () => true,
    (error) => (error.code === "C03200" ? false : Promise.reject(error)),
  );

const meta = { "check/condition": "(./ != '') ? (./ < '10')" };
const cases = { valid: [{ value: "9", meta }], invalid: [{ value: "10", meta }] };
for (const { name, run } of checkSuite(conditionals, cases)) test(name, run);

const others = { a: "2.5", word: "hello", "two words": "x", size: "9cm", empty: "", big: "9007199254740993" };
const YES = "(../word == 'hello')";
const NO = "(../word != 'hello')";

test.each([
  ["../a == '2.50'", true],
  ["../a<'10'", true],
  ["@/a => '2.5'", true],
  ["user:/file/a <= '-3'", false],
  ["'3' > /file/a", true],
  ["../big > '9007199254740992'", true],
  ["../word > 'Z'", true],
  ["../word != 'a) && (b'", true],
  ["../two words == 'x'", true],
  ["../empty == ''", true],
  ["../empty == '0'", false],
  ["../size < '10cm'", true],
  ["../size < '10'", true],
  ["../size < '10m'", false],
  ["../none == '1'", false],
  ["../none != '1'", false],
  ["! ../none", true],
  ["! ../empty", false],
  [`! ${NO}`, true],
  [`${YES} && ${NO}`, false],
  [`${YES} || ${NO} && ${NO}`, true],
  [`(${YES} || ${NO}) && ${NO}`, false],
  ["../none := 'x'", false],
])("(%s) is %s", async (condition, holds) => {
  const k = checked(`${YES} ? (${condition})`, "", { "condition/validsuffix": "'m', 'cm'" });
  expect(await passes({ ...others, k })).toBe(holds);
});

const [MET, BROKEN, IDLE] = [`${NO} ? ${NO}:${YES}`, `${YES} ? ${NO} : ${YES}`, `${NO} ? ${NO}`];
test.each([
  ["any", [BROKEN, MET], true],
  ["any", [IDLE, BROKEN], false],
  ["all", [MET, MET], true],
  ["all", [MET, IDLE], false],
  ["none", [IDLE, MET], true],
  ["none", [MET, BROKEN], false],
])("the list %s of case %#", async (list, [first, second], holds) => {
  const name = `check/condition/${list}`;
  const k = ["", { [name]: "#1", [`${name}/#0`]: first, [`${name}/#1`]: second }];
  expect(await passes({ ...others, k })).toBe(holds);
});

test.each([
  [assigned(`${YES} ? ('new') : ('other')`), { k: "new" }],
  [assigned(`${NO} ? ('new') : (../a)`), { k: "2.5" }],
  [assigned(`${NO} ? ('new')`, "old"), { k: "old" }],
  [assigned("(./ == 'old') ? ('')", "old"), { k: "" }],
  [
    assigned("#2", "", {
      "assign/condition/#0": `${NO} ? ('0')`,
      "assign/condition/#1": `${YES} ? ('1')`,
      "assign/condition/#2": `${YES} ? ('2')`,
    }),
    { k: "1" },
  ],
  [checked(`${YES} ? ((./ := ../a) && (../empty := 'full'))`), { k: "2.5", empty: "full" }],
  [checked(`${YES} ? (((./ := 'x') && ${NO}) || ${YES})`), { k: "" }],
])("stores assignment %#", async (k, expected) => {
  expect(await stored(await fileWith({ ...others, k }))).toMatchObject(expected);
});

test.each([
  [checked(YES), "C03100", "expected ? at character 21"],
  [checked(`${YES} ? (../a == 3)`), "C03100", "a quoted value or a key"],
  [checked(`${YES} ? (../a = '3')`), "C03100", "expected ==, !="],
  [checked(`${YES} ? (../a == '3)`), "C03100", "expected '"],
  [checked(`${YES} ? ${YES} junk`), "C03100", "expected the end"],
  [checked(`(./ := 'x') ? ${YES}`), "C03100", "expected ==, !="],
  [checked(`${YES} ? (process.exit())`), "C03100", "a quoted value or a key"],
  [checked("(".repeat(100_000)), "C03100", "100 levels deep"],
  [checked(`${YES} ? (! other:/a)`), "C03100", "not a key name"],
  [checked(`${YES} ? (../bytes == '')`), "C03200", "user:/file/bytes, which holds bytes"],
  [assigned(`${YES} ? (../none)`), "C03200", "../none does not exist"],
  [assigned(`${YES} ? (../pin)`), "C03200", "would copy the secret user:/file/pin"],
  [checked(`${YES} ? (../pin == ../a)`), "C03200", "breaks"],
])("refuses statement %#", async (k, code, reason) => {
  const entries = { ...others, bytes: new Uint8Array([1]), pin: ["4711", { secret: "1" }], k };
  const error = await fileWith(entries).catch((thrown) => thrown);
  expect(error).toMatchObject({ code, key: "user:/file/k", message: expect.stringContaining(reason) });
  expect(error.message).not.toContain("4711");
});

test("refuses a change that makes an untouched key wrong, also through an assigned one", async () => {
  const file = await fileWith({
    tls: "0",
    port: assigned("(../tls == '1') ? ('443') : ('80')"),
    cert: checked("(../port == '443') ? (./ != '')"),
  });
  await expect(file.edit({ tls: "1" })).rejects.toMatchObject({ key: "user:/file/cert" });
  expect(await stored(await file.edit({ tls: "1", cert: "a.pem" }))).toMatchObject({ port: "443" });
});

test("assigns along a chain in the order of its dependencies, and ends in a cycle", async () => {
  const copy = (from) => assigned(`(../${from} != '') ? (../${from})`);
  const chain = Array.from({ length: 300 }, (_, at) => [`k${at}`, copy(`k${at + 1}`)]);
  const file = await fileWith({ ...Object.fromEntries(chain), k300: "end", x: copy("y"), y: copy("x") });
  expect(await stored(file)).toMatchObject({ k0: "end", x: "", y: "" });
});

test("setting a key set again does not undo an assignment", async () => {
  const { kdb, mount, get } = await specified({});
  await mount("user:/file", { path: "file.ecf", plugins: ["conditionals"] });
  const keys = await kdb.get("user:/file");
  await kdb.set(keys.append(keysOf({ on: "1", seen: assigned("(../on == '1') ? ('yes')") })), "user:/file");
  for (const value of ["0", "2"]) {
    keys.lookup("user:/file/on").value = value;
    await kdb.set(keys, "user:/file");
  }
  expect(await get("user:/file/seen")).toBe("yes");
});

test("a specification compares normalized values, in the key's own namespace first", async () => {
  const { set, get } = await specified({
    tls: ["", { type: "boolean", default: "0" }],
    port: assigned("(../tls == '1') ? ('443') : ('80')", "", { default: "" }),
    cert: checked("(../tls == '1') ? (./ != '')"),
  });
  await set("user:/app/cert", "");
  await expect(set("system:/app/tls", "yes")).rejects.toMatchObject({ key: "user:/app/cert" });
  await set("user:/app/tls", "no");
  await set("system:/app/tls", "yes");
  expect(await get("/app/port")).toBe("80");
});

test("a key in dir:/ sets no key outside of it", async () => {
  const { set } = await specified({ k: checked("(./ != '') ? (user:/app/editor := ./)") });
  await set("user:/app/editor", "vi");
  await expect(set("dir:/app/k", "other")).rejects.toThrow(/may not set user:\/app\/editor/);
});

test("orders decimals of any size as numbers", async () => {
  const cents = fc.oneof(fc.bigInt(-200n, 200n), fc.bigInt());
  const decimal = (n) => `${n < 0 ? "-" : ""}${String(n < 0 ? -n : n).padStart(3, "0")}`.replace(/..$/, ".$&");
  const property = fc.asyncProperty(cents, cents, async (a, b) => {
    expect(await passes({ k: checked(`(./ != '') ? (./ < '${decimal(b)}0')`, decimal(a)) })).toBe(a < b);
  });
  await fc.assert(property, { seed: 4, numRuns: 50 });
});
