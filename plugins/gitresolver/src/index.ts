export { default } from "./gitresolver.js";
