// What a phone in a cradle needs: a screen that stays on, and a page that opens without signal.

export function keepScreenOn() {
  // A phone that is saving power refuses, and the page works all the same.
  const request = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});
  document.addEventListener("visibilitychange", request);
  request();
}

/** Browsers offer service workers on https and on localhost only. */
export async function keepPageOffline() {
  if (!navigator.serviceWorker) return;
  await navigator.serviceWorker.register("/driver-offline.js", { scope: "/driver" });
  const loaded = performance
    .getEntriesByType("resource")
    .map((entry) => new URL(entry.name).pathname);
  const files = [
    "/driver",
    "/vendor/icons.svg",
    "/assets/logo.svg",
    ...loaded.filter((path) => path.startsWith("/assets/")),
  ];
  const cache = await caches.open("rufbus-driver");
  // All or nothing, so the saved modules always fit together. The next visit tries again.
  await cache.addAll([...new Set(files)]).catch(() => {});
}
