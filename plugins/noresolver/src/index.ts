export { default } from "./noresolver.js";
