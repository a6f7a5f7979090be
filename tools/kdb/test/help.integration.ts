import { test } from "vitest";
import { EXAMPLES, runExamples } from "./examples.js";

test.each(EXAMPLES)("the examples of %s run", (name, lines) => runExamples(name, lines));
