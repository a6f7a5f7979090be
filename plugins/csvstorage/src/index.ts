export { default } from "./csvstorage.js";
