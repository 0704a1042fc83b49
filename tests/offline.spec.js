import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { button, drawn, expect, r0, serve, summary, test } from "./site.js";

test.use({ serviceWorkers: "allow" });

const TYPES = { ".js": "text/javascript", ".wasm": "application/wasm", ".svg": "image/svg+xml", ".txt": "text/plain" };

test("after one visit it works offline, and a new release still arrives", async ({ page }) => {
  let release = "";
  const asked = [];
  const { origin, stop } = await serve(page, async (path) => {
    asked.push(path);
    const file = path.replace("/lab/", "").replace(/^release-new/, "release-") || "index.html";
    const body = await readFile(new URL(`../dist/${file}`, import.meta.url)).catch(() => undefined);
    const isRenamed = release && ["index.html", "offline.js"].includes(file);
    return { type: TYPES[extname(file)], body: isRenamed ? String(body).replace(/release-(?=\d)/g, `release-${release}`) : body };
  });
  const kept = () => page.evaluate(async () => (navigator.serviceWorker.controller ? (await (await caches.match("./", { cacheName: (await caches.keys()).at(-1) }))?.text()) ?? "" : ""));

  await page.goto(`${origin}/lab/`);
  await drawn(page);
  expect(asked.filter((path) => /offline|split|chunk/.test(path))).toEqual([]);
  await expect.poll(kept).toContain("release-");

  release = "new";
  await page.reload();
  await expect(page.locator("meta[name=release]")).toHaveAttribute("content", /^release-new/);
  await expect.poll(kept).toContain("release-new");
  await expect.poll(() => page.evaluate(async () => (await navigator.serviceWorker.ready).installing === null)).toBe(true);

  stop();
  await page.goto(`${origin}/lab/?model=sir&lang=pt&chance.runs=20`);
  await expect(page.locator("meta[name=release]")).toHaveAttribute("content", /^release-new/);
  await expect(r0(page)).toHaveText("2,00");
  await drawn(page);
  await button(page, "Limiar").click();
  await expect(summary(page)).toContainText("= 0,25.");
});
