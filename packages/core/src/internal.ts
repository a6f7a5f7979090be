export { errorTitle } from "./errors.js";
export { decodeText } from "./formats/encoding.js";
export { linkTargets } from "./keys/cascade.js";
export { diffKeys, patchKeys } from "./keys/changes.js";
export {
  basisOf,
  borrowKeys,
  inheritedFrom,
  ownKeys,
  readOnlyKeys,
  setBasis,
  snapshotKeys,
  specifiedMetadata,
} from "./keys/snapshot.js";
export { contractFaults, isPluginName } from "./plugins/contract-faults.js";
