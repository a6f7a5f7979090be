export { errorTitle } from "./errors.js";
export { decodeText } from "./formats/encoding.js";
export { linkTargets } from "./keys/cascade.js";
export { mergeSorted, positionOf, rangeOf } from "./keys/sorted-keys.js";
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
