import python from "@elektra/plugin-python";
import { scriptTests } from "../../process/test/script-suite.js";

scriptTests(python, {
  filter: `${import.meta.dirname}/filter.py`,
  rebuild: `${import.meta.dirname}/rebuild.py`,
  format: `${import.meta.dirname}/format.py`,
  throwsAt: "filter.py:25",
  broken: [
    ["typo.py", "x = 1\ndef (", /SyntaxError.*line 2/],
    ["empty.py", "", /must define the class ElektraPlugin.*empty.py/],
  ],
});
