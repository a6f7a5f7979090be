export { default } from "./backend.js";
