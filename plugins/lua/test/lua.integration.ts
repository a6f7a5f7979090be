import lua from "@elektra/plugin-lua";
import { scriptTests } from "../../process/test/script-suite.js";

scriptTests(lua, {
  filter: `${import.meta.dirname}/filter.lua`,
  rebuild: `${import.meta.dirname}/rebuild.lua`,
  format: `${import.meta.dirname}/format.lua`,
  throwsAt: "filter.lua:24",
  broken: [
    ["typo.lua", "x = 1\nfunction (", /typo.lua:2/],
    ["empty.lua", "", /empty.lua must define elektraGet/],
  ],
});
