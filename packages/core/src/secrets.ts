export { type Cipher, type CipherContext, defineCipher } from "./secrets/define-cipher.js";
export { Gpg, type GpgResult } from "./secrets/gpg.js";
export type { Plaintext } from "./secrets/plain.js";
