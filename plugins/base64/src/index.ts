export { default } from "./base64.js";
