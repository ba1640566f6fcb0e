// Serves the driver's page from the cache when the network fails. device.js fills the cache.

const PATIENCE_MS = 4000; // one bar of signal hangs rather than fails

async function networkOrCache(request) {
  const cached = await caches.match(new URL(request.url).pathname, { ignoreVary: true });
  if (!cached) return fetch(request);
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, cached));
  const fresh = fetch(request).then(
    (response) => (response.ok ? response : cached),
    () => cached,
  );
  return Promise.race([fresh, slow]);
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("fetch", (event) => {
  const isData = new URL(event.request.url).pathname.startsWith("/v1/");
  if (!isData) event.respondWith(networkOrCache(event.request));
});
