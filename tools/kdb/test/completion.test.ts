import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { forBash, splitLine } from "../dist/completion/shell-words.js";
import { exampleShell } from "./example-database.js";

test("whatever a name holds, the shell reads its completion as that name", () => {
  const word = fc.string({ unit: fc.constantFrom(..."ab #~!$`\\\"'*?[]{}();&|<>:=ü"), minLength: 1 });
  const cases = fc.sample(fc.tuple(word, fc.constantFrom("", "'", '"')), { seed: 9, numRuns: 300 });
  const typed = cases.map(([name, quote]) => quote + forBash(`kdb get ${quote}`, "", [name])[0] + quote);
  const names = cases.map(([name]) => name);
  const read = execFileSync("sh", ["-c", `printf '%s\\n' ${typed.join(" ")}`], { encoding: "utf8" });
  expect(read.split("\n").slice(0, -1)).toEqual(names);
  expect(splitLine(typed.join(" ")).words).toEqual(names);
});

test("a level is completed without opening the mountpoints below it", async () => {
  const { ok, write, mount } = await exampleShell("get");
  write("broken.json", "{");
  await mount("user:/sw/broken", { path: "./broken.json" });
  expect((await ok("kdb completion fish 'kdb get user:/sw/'")).split("\n").sort()).toEqual([
    "user:/sw/broken/",
    "user:/sw/mail/",
    "user:/sw/shop/",
    "words",
  ]);
  expect(await ok("kdb completion fish 'kdb get user:/sw/broken/'")).toBe("words");
});
