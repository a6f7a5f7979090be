export { default } from "./gopts.js";
