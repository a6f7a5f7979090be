import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { ROOT, workspacePackages } from "../../dist/workspace.js";
import { examplesOf } from "./examples.js";

const inFolder = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((file) => file.endsWith(".md"))
    .map((file) => join(folder, file));

/** Every page that has an example. One that says so in a comment needs another program. */
export const PAGES = [".", "docs", "decisions", ...workspacePackages().map(({ folder }) => relative(ROOT, folder))]
  .flatMap(inFolder)
  .map((page) => {
    const markdown = readFileSync(join(ROOT, page), "utf8");
    return { page, examples: examplesOf(markdown), isIntegration: markdown.includes("<!-- integration -->") };
  })
  .filter(({ examples }) => examples.length > 0);
