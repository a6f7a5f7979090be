import { expect, test } from "vitest";
import { packList } from "../dist/pack-list.js";
import { workspacePackages } from "../dist/workspace.js";

const namesFor = (...words) => packList(words, workspacePackages()).map(({ manifest }) => manifest.name);

test.for(["json", "plugin-json", "@elektra/plugin-json"])("%s names a plugin, which comes with core", (word) => {
  expect(namesFor(word)).toEqual(["@elektra/core", "@elektra/plugin-json"]);
});

test.for([
  ["cache", "mmapstorage"],
  ["http_backend", "curlget"],
  ["jni", "process"],
  ["lua", "process"],
  ["python", "process"],
  ["ruby", "process"],
])("%s comes with %s, which it runs", ([plugin, other]) => {
  expect(namesFor(plugin)).toContain(`@elektra/plugin-${other}`);
});

test("optional peers and development dependencies are left out", () => {
  expect(namesFor("highlevel")).not.toContain("@elektra/plugin-yaml");
  expect(namesFor("cli")).toEqual(["@elektra/cli"]);
});

test.for(["ymal", "repo"])("%s is not a package to pack", (word) => {
  expect(() => namesFor(word)).toThrow(`There is no package ${word}. Name builder, core, `);
});
