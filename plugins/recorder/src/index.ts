export { default } from "./recorder.js";
