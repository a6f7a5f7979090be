export { default } from "./dbus.js";
