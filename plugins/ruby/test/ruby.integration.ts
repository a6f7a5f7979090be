import ruby from "@elektra/plugin-ruby";
import { scriptTests } from "../../process/test/script-suite.js";

scriptTests(ruby, {
  filter: `${import.meta.dirname}/filter.rb`,
  rebuild: `${import.meta.dirname}/rebuild.rb`,
  format: `${import.meta.dirname}/format.rb`,
  throwsAt: "filter.rb:25",
  broken: [
    ["typo.rb", "x = 1\ndef (", /SyntaxError.*typo.rb:2/s],
    ["empty.rb", "", /must call Kdb::Plugin.define.*empty.rb/s],
  ],
});
