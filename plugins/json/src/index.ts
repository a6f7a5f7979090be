export { default } from "./json.js";
