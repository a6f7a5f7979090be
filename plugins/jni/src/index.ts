export { default } from "./jni.js";
