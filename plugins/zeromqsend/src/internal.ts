export { type Hub, startHub } from "./hub.js";
