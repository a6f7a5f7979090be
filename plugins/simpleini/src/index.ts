export { default } from "./simpleini.js";
