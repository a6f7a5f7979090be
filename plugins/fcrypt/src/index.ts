export { default } from "./fcrypt.js";
