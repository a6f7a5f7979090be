export { keyBuild, ksBuild, type NameInput } from "./build.js";
export { fromObject } from "./from-object.js";
export { type PlainValue, toObject } from "./to-object.js";
