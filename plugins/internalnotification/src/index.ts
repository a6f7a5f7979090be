export { createNotifier, default, type Notifier } from "./internalnotification.js";
