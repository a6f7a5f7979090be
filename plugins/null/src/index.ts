export { default } from "./null.js";
