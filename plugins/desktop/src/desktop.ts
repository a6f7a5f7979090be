import { ErrorCode, Key } from "@elektra/core";
import { definePlugin, keyError, type Plugin, withOrigin } from "@elektra/core/plugin";

/** The variables that give a desktop away, in the order of their weight, and what each makes of its value. */
const SIGNS: Readonly<Record<string, (value: string) => string | undefined>> = {
  GNOME_DESKTOP_SESSION_ID: () => "gnome",
  KDE_FULL_SESSION: () => "kde",
  TDE_FULL_SESSION: () => "tde",
  DESKTOP_SESSION: (value) => (value === "unity" ? value : undefined),
  XDG_CURRENT_DESKTOP: (value) => value,
};

/** The name of the running desktop, as one read-only key. */
const desktop: Plugin = definePlugin({
  name: "desktop",
  description: "Tells which desktop is running",
  provides: ["storage/info"],
  // libelektra refuses a mountpoint whose resolver writes while its storage does not.
  placements: ["getstorage", "setstorage"],

  get(keys, { parent }) {
    for (const [variable, desktopOf] of Object.entries(SIGNS)) {
      const value = process.env[variable];
      const name = value === undefined ? undefined : desktopOf(value.toLowerCase());
      if (!name) continue;
      keys.append(withOrigin(new Key(parent, name), { file: `$${variable}` }));
      return;
    }
  },

  set(_keys, { changes: [change] }) {
    if (change) throw keyError(ErrorCode.Semantic, change.name, "is read-only", { module: "desktop" });
  },
});

export default desktop;
