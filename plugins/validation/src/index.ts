export { default } from "./validation.js";
