export { default } from "./mozprefs.js";
