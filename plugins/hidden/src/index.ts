export { default } from "./hidden.js";
