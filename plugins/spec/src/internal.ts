export { readRules, rulesFor } from "./rules.js";
