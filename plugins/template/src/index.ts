export { default } from "./template.js";
