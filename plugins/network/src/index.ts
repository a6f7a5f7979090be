export { default } from "./network.js";
