export { default } from "./tracer.js";
