export { type Backend, defineBackend } from "./backend/define-backend.js";
export { StoreFailures } from "./backend/failures.js";
export {
  decodeKey,
  decodeName,
  decodeValue,
  encodeKey,
  encodeName,
  encodeValue,
  type Row,
  type StoredValue,
} from "./backend/rows.js";
export { applyEdits, type KeyEdit, type Snapshot, type Store, type Transaction } from "./backend/store.js";
