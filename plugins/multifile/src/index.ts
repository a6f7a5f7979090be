export { default } from "./multifile.js";
