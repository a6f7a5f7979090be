export { default } from "./blacklist.js";
