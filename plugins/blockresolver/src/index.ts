export { default } from "./blockresolver.js";
