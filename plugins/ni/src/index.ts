export { default } from "./ni.js";
