export { readOptions } from "./read-options.js";
