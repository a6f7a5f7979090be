export { default } from "./postgres.js";
