import type * as Control from "./control.js";

/** Programs that never look at a recording do not pay for loading its code. */
export function loadRecording(): Promise<typeof Control> {
  return import("./control.js");
}
