export { default } from "./cache.js";
