export { checkedValue } from "./checked.js";
export { assertLineEdits } from "./line-edits.js";
export { editedText } from "./memory-file.js";
