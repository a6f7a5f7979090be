export { folderOf } from "./entries.js";
