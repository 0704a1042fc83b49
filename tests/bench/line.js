// The built site behind a slow line, which all requests share. A browser's own throttling would miss the workers'.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { gzipSync } from "node:zlib";

const [BYTES_A_SECOND, DELAY, PACKET] = [200_000, 150, 2000];
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

/** Serves HTTP/1.1 with gzip, and lets the browser keep files for ten minutes as GitHub Pages does. */
export async function slowSite() {
  const packed = new Map();
  let [freeAt, sent] = [0, 0];
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://host").pathname.replace(/\/$/, "/index.html");
    if (!packed.has(path)) packed.set(path, readFile(new URL(`../../dist${path}`, import.meta.url)).then(gzipSync, () => undefined));
    const [body] = await Promise.all([packed.get(path), pause(DELAY)]);
    if (!body) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "text/plain", "content-encoding": "gzip", "cache-control": "max-age=600" });
    for (let at = 0; at < body.length && !response.destroyed; at += PACKET) {
      const packet = body.subarray(at, at + PACKET);
      // A late timer is made up for, so that the line keeps its speed.
      freeAt = Math.max(freeAt, performance.now() - (at > 0 ? 20 : 0)) + (1000 * packet.length) / BYTES_A_SECOND;
      await pause(freeAt - performance.now());
      response.write(packet);
      sent += packet.length;
    }
    response.end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}/`, bytes: () => sent, stop: () => server.close().closeAllConnections() };
}

/** The milliseconds until the frame, any preview and the live chart are painted, and the bytes by then, in a first visit. */
export async function slowVisit(browser, site, query) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
  const [page, before] = [await context.newPage(), site.bytes()];
  await page.addInitScript(() => {
    window.charted = new Promise((resolve) => {
      new MutationObserver(() => requestAnimationFrame(() => resolve(performance.now()))).observe(document, { subtree: true, attributeFilter: ["width"] });
    });
  });
  await page.goto(`${site.address}?${query}`, { waitUntil: "commit" });
  const [chart, frame, preview] = await page.evaluate(async () => [
    await window.charted,
    ...["first-contentful-paint", "preview"].map((name) => performance.getEntriesByName(name)[0]?.startTime),
  ]);
  const bytes = site.bytes() - before;
  await context.close();
  return { frame, preview, chart, bytes };
}
