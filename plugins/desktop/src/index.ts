export { default } from "./desktop.js";
