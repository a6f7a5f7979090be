import { readFileSync, writeFileSync } from "node:fs";
import { Key } from "@elektra/core";
import dump from "@elektra/plugin-dump";
import line from "@elektra/plugin-line";
import lineendings from "@elektra/plugin-lineendings";
import { memoryFile, pluginSuite, scratchDatabase } from "@elektra/testing";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(lineendings)) test(name, run);

const open = (content, valid, format = line) =>
  memoryFile(format, content, { plugins: [lineendings], config: valid === undefined ? {} : { valid } });

async function faultyLines(content, valid) {
  const file = await open(content, valid);
  await file.get();
  return file.warnings.filter(({ module }) => module === "lineendings").map((warning) => warning.line);
}

test.each([
  ["", "CRLF", []],
  ["a\r\n\r\nb", undefined, []],
  ["a\n\r\n\rb\n\r", "lfcr", []],
  ["a\rb\r", "CR", []],
  ["a\nb\n", "CRLF", [1]],
  ["a\r\nb\r\nc\n", "", [3]],
  ["a\nb\r", undefined, [2]],
])("%j with valid=%s warns of the lines %j, also in UTF-16", async (text, valid, lines) => {
  const marked = () => Buffer.from(`\ufeff\u0d0a${text}`, "utf16le");
  for (const content of [text, marked(), marked().swap16(), Buffer.from(`a${text}`, "utf16le")]) {
    expect(await faultyLines(content, valid)).toEqual(lines);
  }
});

test("the first line that ends otherwise than the first is found", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom("\n", "\r\n", "\r", "\n\r"), { maxLength: 4 }),
    async (ends) => {
      const stray = ends.findIndex((end) => end !== ends[0]);
      expect(await faultyLines(ends.map((end) => `x${end}`).join(""))).toEqual(stray === -1 ? [] : [stray + 1]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test("a set that would mix line ends leaves the file alone", async () => {
  const scratch = await scratchDatabase({ plugins: [lineendings] });
  onTestFinished(() => scratch.close());
  const path = await scratch.mount("user:/app", { path: "./app", plugins: ["dump", "lineendings"] });
  const set = (value) => scratch.kdb.update("user:/app", (keys) => keys.append(new Key("user:/app/a", value)));
  await set("x\ny");
  const before = readFileSync(path, "utf8");
  await expect(set("x\r\ny")).rejects.toMatchObject({ code: "C03100", module: "lineendings", file: path, line: 4 });
  expect(readFileSync(path, "utf8")).toBe(before);

  // Once it is faulty it can be changed, and once it is repaired the rule holds again, also for the same key set.
  writeFileSync(path, before.replace("x\ny", "x\ry"));
  const keys = await scratch.kdb.get("user:/app");
  await scratch.kdb.set(keys.append(new Key("user:/app/b")), "user:/app");
  await scratch.kdb.set(keys.append(new Key("user:/app/a", "x")), "user:/app");
  await expect(scratch.kdb.set(keys.append(new Key("user:/app/a", "\r")), "user:/app")).rejects.toThrow("would end");
});

test("a file keeps the required line ends, and a new one without them is refused", async () => {
  expect((await (await open("a\r\n", "CRLF")).edit({ "#1": "b" })).text).toBe("a\r\nb\r\n");
  await expect((await open(undefined, "CRLF", dump)).edit({ a: "" })).rejects.toThrow("all must end with CRLF");
});

test("an unknown line end is refused when mounting", async () => {
  await expect(open("", "dos")).rejects.toMatchObject({ code: "C01200" });
});
