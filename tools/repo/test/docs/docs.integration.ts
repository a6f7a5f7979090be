import { test } from "vitest";
import { PAGES } from "./pages.js";
import { runPage } from "./run-page.js";

test.each(PAGES.filter(({ isIntegration }) => isIntegration).map(({ page }) => page))(
  "the examples of %s run",
  runPage,
);
