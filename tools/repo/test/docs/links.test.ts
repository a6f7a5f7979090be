import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../dist/workspace.js";
import { ALL_PAGES } from "./pages.js";

const proseOf = (path) => readFileSync(path, "utf8").replace(/^(`{3,})[^]*?^\1$/gm, "");

const anchorsOf = (path) =>
  Array.from(proseOf(path).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere({ page, target }) {
  const [file, anchor] = target.split("#");
  const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
  return existsSync(path) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

test("every link within the manual leads to a page and a heading", () => {
  const links = ALL_PAGES.flatMap((page) =>
    Array.from(proseOf(join(ROOT, page)).matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, target]) => ({ page, target })),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([]);
});
