// The service worker. It keeps a whole release for use offline, and prefers the network for the pages, so a new release is never hidden.

/** The build fills these in. */
const RELEASE = "RELEASE_NAME";
const FILES = "RELEASE_FILES".split(" ");
/** How long the network may take over a page before the kept copy is used, in milliseconds. */
const PATIENCE = 4000;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Several copies of the site may share an origin.
const prefix = `dengue-lab ${worker.registration.scope} `;

async function keepRelease() {
  const cache = await caches.open(prefix + RELEASE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: "no-cache" })));
  const page = await (await cache.match("./"))?.text();
  if (!page?.includes(RELEASE)) throw new Error("The site changed while it was being fetched.");
  await worker.skipWaiting();
}

/** The release before stays, since a tab that is still open may yet ask for its workers. */
async function dropOldReleases() {
  const others = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + RELEASE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const address = request.url.split(/[?#]/)[0].replace(/\/index\.html$/, "/");
  const kept = (await caches.match(address, { cacheName: prefix + RELEASE })) ?? (await caches.match(address));
  if (!kept) return fetch(request);
  // What lies in a folder never changes, since the folder is named after it.
  if (address.includes("/", worker.registration.scope.length)) return kept;
  const fresh = fetch(request, { cache: "no-cache" }).then((response) => (response.status >= 500 ? kept : response), () => kept);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE, kept))]);
}

worker.addEventListener("install", (event) => event.waitUntil(keepRelease()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOldReleases()));
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(worker.registration.scope)) event.respondWith(respond(event.request));
});
