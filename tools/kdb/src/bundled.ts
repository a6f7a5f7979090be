/** The plugins that come with the command, besides those of `@elektra/kdb`. Each is loaded when it is first needed. */
export const BUNDLED_PLUGINS = new Map<string, () => unknown>([
  ["error", () => import("@elektra/plugin-error")],
  ["json", () => import("@elektra/plugin-json")],
  ["noresolver", () => import("@elektra/plugin-noresolver")],
]);
