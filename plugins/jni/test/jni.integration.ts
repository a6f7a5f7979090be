import jni from "@elektra/plugin-jni";
import { scriptTests } from "../../process/test/script-suite.js";

scriptTests(jni, {
  filter: `${import.meta.dirname}/Filter.java`,
  rebuild: `${import.meta.dirname}/Rebuild.java`,
  format: `${import.meta.dirname}/Format.java`,
  throwsAt: "Filter.java:37",
  broken: [
    ["Typo.java", "class Typo {\n  int (", /does not compile.*Typo.java:2/s],
    ["Empty.java", "", /ClassNotFoundException: Empty/],
  ],
});
