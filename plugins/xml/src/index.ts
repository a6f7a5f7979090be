export { default } from "./xml.js";
