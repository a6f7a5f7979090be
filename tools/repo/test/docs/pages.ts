import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { ROOT, workspacePackages } from "../../dist/workspace.js";
import { examplesOf } from "./examples.js";

const inFolder = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((file) => file.endsWith(".md"))
    .map((file) => join(folder, file));

const FOLDERS = [".", "docs", "decisions", ...workspacePackages().map(({ folder }) => relative(ROOT, folder))];
export const ALL_PAGES = FOLDERS.flatMap(inFolder);

/** Every page that has an example. The plugins' pages are too many for the quick tests, and some pages need another program. */
export const PAGES = ALL_PAGES.map((page) => {
  const markdown = readFileSync(join(ROOT, page), "utf8");
  const isIntegration = page.startsWith("plugins") || markdown.includes("<!-- integration -->");
  return { page, examples: examplesOf(markdown), isIntegration };
}).filter(({ examples }) => examples.length > 0);
