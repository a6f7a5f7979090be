import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../dist/workspace.js";
import { typeErrors } from "../type-errors.js";
import { PAGES } from "./pages.js";
import { runPage } from "./run-page.js";

test.each(PAGES.filter(({ isIntegration }) => !isIntegration).map(({ page }) => page))(
  "the examples of %s run",
  runPage,
);

test("the TypeScript examples compile in strict mode", () => {
  const files = new Map(
    PAGES.flatMap(({ page, examples }) =>
      examples
        .filter(({ kind }) => kind === "ts")
        .map(({ file, code }, at) => [join(ROOT, `${page}.examples`, file ?? `${at}.ts`), code]),
    ),
  );
  expect(files.size).toBeGreaterThan(0);
  expect(typeErrors(files)).toBe("");
});
