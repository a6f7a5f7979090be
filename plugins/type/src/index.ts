export { default } from "./type.js";
