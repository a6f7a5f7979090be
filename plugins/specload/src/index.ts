export { default } from "./specload.js";
