import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import { button, drawn, expect, open, r0, serve, settled, summary, test } from "./site.js";

/** The gzipped bytes of some addresses, each counted once. */
async function weight(request, addresses) {
  let total = 0;
  for (const address of new Set(addresses)) {
    const response = await request.get(address);
    expect(response.ok()).toBe(true);
    total += gzipSync(await response.body()).length;
  }
  return total;
}

for (const language of ["en", "es", "pt"]) {
  test(`a first visit in ${language} asks only its own folder, for at most 900 KB gzipped`, async ({ page, context, baseURL, request }) => {
    const addresses = [];
    context.on("request", (sent) => addresses.push(sent.url()));
    await page.goto(`./?lang=${language}`);
    await drawn(page);

    expect(addresses.filter((address) => !address.startsWith(baseURL))).toEqual([]);
    expect(addresses.filter((address) => address.endsWith(".wasm"))).toHaveLength(2);
    expect(await weight(request, addresses)).toBeLessThanOrEqual(900_000);
  });
}

test("a link to the Threshold view asks for at most 1,460 KB, and for the first modules once", async ({ page, context, request }) => {
  const addresses = [];
  context.on("request", (sent) => addresses.push(sent.url()));
  await open(page, "view=threshold");
  await drawn(page);
  expect(addresses.filter((address) => address.endsWith("main_bg.wasm"))).toHaveLength(2);
  expect(await weight(request, addresses)).toBeLessThanOrEqual(1_460_000);
});

test("both modules are asked for at once, and the frame shows how far they have come", async ({ page, context }) => {
  const held = [];
  await context.route("**/main_bg.wasm", (route) => held.push(route));
  await page.goto("./", { waitUntil: "domcontentloaded" });
  await expect.poll(() => held.length).toBe(2);
  const bar = page.getByRole("progressbar");
  await expect(bar).toBeVisible();
  await held.find((route) => route.request().url().includes("/worker/")).continue();
  await expect.poll(() => bar.evaluate((element) => element.value)).toBeGreaterThan(0.4);
  expect(await bar.evaluate((element) => element.value)).toBeLessThan(0.7);
  await held.find((route) => route.request().url().includes("/page/")).continue();
  await drawn(page);
  await expect(page.locator("progress")).toHaveCount(0);
});

for (const [part, tab, sign] of [["page/split_cards", "Threshold", "[data-card=r0-curve] canvas"], ["worker/split_threshold", "Threshold", "[data-card=r0-curve] canvas"], ["worker/small-parts", "Threshold", "[data-card=r0-curve] canvas"], ["page/split_editor", "Model", "textarea"]]) {
  test(`a part such as ${part} that cannot be had is reported, and can be tried again`, async ({ page, context }) => {
    await open(page, "model=sir");
    await context.route(`**/${part}*.wasm`, (route) => route.abort());
    await button(page, tab).click();
    await expect(page.getByRole("alert").first()).toContainText("could not be loaded");
    await settled(page);
    await context.unrouteAll();
    await button(page, "Try again").first().click();
    await expect(page.locator(sign).first()).toBeVisible();
    await expect(page.getByRole("alert")).toHaveCount(0);
  });
}

test("it works on a host that does not know the type of WebAssembly", async ({ page }) => {
  const types = { "": "text/html", ".js": "text/javascript" };
  const { origin } = await serve(page, async (path) => ({
    type: types[extname(path)] ?? "application/octet-stream",
    body: await readFile(new URL(`../dist${path === "/" ? "/index.html" : path}`, import.meta.url)).catch(() => undefined),
  }));
  await page.goto(`${origin}/?model=sir&view=threshold`);
  await expect(r0(page)).toHaveText("2.00");
  await expect(summary(page)).toContainText("R₀ crosses 1");
});
