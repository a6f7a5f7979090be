export { default } from "./resolver.js";
