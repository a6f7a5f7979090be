export type { Assign } from "./rules/assignments.js";
export { type AssigningCheck, defineAssigningCheck } from "./rules/define-assigning-check.js";
export { isInForce, type Neighbour, neighbourOf } from "./rules/neighbours.js";
export { orderRules, type RuleStep } from "./rules/order.js";
