export { default } from "./timeofday.js";
