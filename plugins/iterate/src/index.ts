export { default } from "./iterate.js";
