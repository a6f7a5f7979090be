export { default } from "./mathcheck.js";
