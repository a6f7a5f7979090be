export { readRules, type RuleNode, rulesFor } from "./rules.js";
