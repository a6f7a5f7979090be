export { default } from "./logchange.js";
