export { default } from "./dbusrecv.js";
