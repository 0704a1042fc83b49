// The default scenario as the build drew it, before the modules have come.
import { drawn, expect, test } from "./site.js";

const PARTS = [".tabs", ".questions", ".r0 .value", ".verdict", ".reason", ".summary", ".legend", ".chart"];

/** Opens a link while the modules are held back. The function that it returns lets them come. */
async function openHeld(page, link) {
  await page.addInitScript(() => {
    const attach = Element.prototype.attachShadow;
    Element.prototype.attachShadow = function (options) {
      return attach.call(this, { ...options, mode: "open" });
    };
  });
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.context().route("**/main_bg.wasm", (route) => released.then(() => route.continue()));
  await page.goto(`./${link}`, { waitUntil: "domcontentloaded" });
  return release;
}

const describe = (scope) => Promise.all(PARTS.map((part) => scope.locator(part).first().evaluate((element, part) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { part, text: part === ".chart" ? "" : element.textContent, box: [x, y, width, height].map(Math.round) };
}, part)));

for (const [width, locale, colorScheme] of [[1280, "en-GB", "light"], [390, "es-AR", "light"], [820, "pt-BR", "dark"], [360, "es-MX", "dark"]]) {
  test.describe(() => {
    test.use({ viewport: { width, height: 800 }, locale, colorScheme });
    test(`at ${width} px in ${locale}, the live page takes over with the same words in the same places`, async ({ page }) => {
      const release = await openHeld(page, "");
      const preview = page.locator("#preview");
      await expect(preview.locator("svg polyline").first()).toBeAttached();
      const before = await describe(preview);
      release();
      await drawn(page);
      await expect(preview).toHaveCount(0);
      expect(await describe(page)).toEqual(before);
    });
  });
}

for (const link of ["?b=0.6", "?model=sir", "?embed=1", "?lang=es&view=threshold", "#text=abc"]) {
  test(`the link ${link} never shows it`, async ({ page }) => {
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));
    const release = await openHeld(page, link);
    release();
    await expect(page.locator("main")).toBeVisible();
    expect(asked.filter((address) => address.includes("previews/"))).toEqual([]);
  });
}
