export { default } from "./mmapstorage.js";
