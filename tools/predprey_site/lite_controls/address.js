// The page's address, which names the notebook in front.

// JupyterLite takes the path out of the address as it starts, perhaps before this runs.
const query = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href).searchParams;
const KEY = `predprey: ${location.pathname}`;

/** What the link asked for. The book's buttons add run=1. */
export const linked = { path: query.get("path"), run: query.has("run") };

/** Have a reload open this path. @param {string | undefined} path */
export function remember(path) {
  const address = new URL(location.href);
  if ((address.searchParams.get("path") ?? undefined) === path) return;
  if (path) address.searchParams.set("path", path);
  else address.searchParams.delete("path");
  history.replaceState(history.state, "", address);
  try {
    sessionStorage.setItem(KEY, path ?? "");
  } catch {
    // The address still has it.
  }
}

/** The path last in front in this tab, for a frame, whose address is reset when its page reloads. */
export function remembered() {
  try {
    return sessionStorage.getItem(KEY);
  } catch {
    return null;
  }
}
