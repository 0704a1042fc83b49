// What the Outbreak and Threshold views offer.
import { ask, button, drawn, expect, ink, open, query, r0, setValue, slider, summary, test, type, unfold } from "./site.js";

test("the legend, the scale and the unit of time each change the picture and the link", async ({ page }) => {
  await open(page);
  await button(page, "Zoom").click();
  for (const name of [/^Susceptible S$/, /^Log$/, /^Years$/]) {
    const before = await drawn(page);
    await page.getByRole("button", { name }).first().click();
    await expect.poll(() => drawn(page)).not.toBe(before);
  }
  expect(query(page)).toEqual({ model: "basic", "chart.show": "S", "chart.scale": "log", "chart.time": "years" });
});

test("the pointer and the arrow keys read values", async ({ page }) => {
  await open(page, "model=sir");
  const canvas = page.locator("canvas").first();
  await canvas.hover();
  await expect(page.locator(".readout")).toContainText(/Day 9\d/);
  await canvas.press("Home");
  await expect(page.locator(".readout")).toHaveText(/Day 0\s*Infectious\s*10/);
});

test("a drag zooms, the boxes refine it, and a double click shows the whole run", async ({ page }) => {
  await open(page, "model=sir");
  const whole = await drawn(page);
  const box = await page.locator("canvas").first().boundingBox();
  await page.mouse.move(box.x + 0.1 * box.width, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.3 * box.width, box.y + 100, { steps: 4 });
  await page.mouse.up();
  await expect.poll(() => Math.round(query(page)["chart.to"] / 10)).toBe(5);
  await type(page, "End of the interval", "30");
  await expect.poll(() => query(page)["chart.to"]).toBe("30");
  await expect.poll(() => drawn(page)).not.toBe(whole);
  await page.locator("canvas").first().dblclick();
  await expect.poll(() => drawn(page)).toBe(whole);
  expect(query(page)).toEqual({ model: "sir" });
});

test("a pinned run stays for comparison, through a reload", async ({ page }) => {
  await open(page, "model=sir");
  await button(page, "Pin this run").click();
  await slider(page, "beta").fill("1");
  await page.reload();
  await expect(page.getByRole("row", { name: /^β = 1/ })).toContainText("4.00");
  await expect(page.getByRole("row", { name: /^β = 0.5/ })).toHaveText(/2\.00\s*18\s*158\s*790/);
  const withPin = await drawn(page);
  await button(page, "Remove β = 0.5").click();
  await expect.poll(() => drawn(page)).not.toBe(withPin);
});

test("the Threshold view gives the seasonal numbers, the crossing and the matrices", async ({ page }) => {
  await open(page, "model=olarte&view=threshold");
  await expect(summary(page)).toHaveText("R₀ crosses 1 at m = 0.09336. Above that value, a few cases die out.");
  await ask(page, "How many must be immune?");
  await expect(summary(page)).toHaveText("Herd immunity needs more than 52.8% of people to be immune.");
  await expect(page.locator(".tiles")).toHaveText(/T\s*2\.11.*Doubling time\s*22\.1 days.*Seasonal R₀\s*1\.4541.*Averaged R₀\s*1\.518/);
  await ask(page, "Where does R₀ come from?");
  await unfold(page, "The next-generation matrix");
  await expect(page.getByRole("group", { name: "V", exact: true }).getByRole("row").nth(1)).toHaveText(/HI\s*0\.143\s*0\s*0/);
  await ask(page, "How does it change over time?");
  await expect(page.getByText("the first cases decrease although R₀ is above 1")).toBeVisible();
  await drawn(page);

  await ask(page, "When is R₀ below 1?");
  await page.getByLabel("R₀ as a function of", { exact: true }).selectOption("b");
  await expect(summary(page)).toContainText("R₀ crosses 1 at b = 0.2292.");
  await setValue(page, "m", "0.1");
  await expect(summary(page)).toContainText("R₀ crosses 1 at b = 0.3634.");
  await type(page, "Start of the range of b", "0.5");
  await expect(summary(page)).toContainText("stays above 1");
});

test("an unbounded R₀ is shown as such", async ({ page }) => {
  await open(page, "model=katri&preset=fig-2.5&view=threshold");
  await expect(r0(page)).toHaveText("∞");
  await ask(page, "Where does R₀ come from?");
  await unfold(page, "The next-generation matrix");
  await expect(page.getByText("FV⁻¹ does not exist")).toBeVisible();
});

test("charts follow the colour scheme", async ({ page }) => {
  await open(page);
  const light = await drawn(page);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(() => drawn(page)).not.toBe(light);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, deviceScaleFactor: 3, hasTouch: true });

  test("no view is wider than the screen", async ({ page }) => {
    for (const view of ["outbreak", "threshold", "long-run", "space", "model"]) {
      await open(page, `model=hawks&preset=region-iii-seasonal&days=900&pin.1=beta_1%3D1&long.runs=0&view=${view}`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    }
  });

  test("the chart is sharp, above the sliders, and answers a touch", async ({ page }) => {
    await open(page);
    const canvas = page.locator("canvas").first();
    const box = await canvas.boundingBox();
    expect((await ink(canvas)).coloured).toBeGreaterThan(1000);
    expect(await canvas.evaluate((element) => element.width)).toBe(3 * box.width);
    expect((await slider(page, "b").boundingBox()).y).toBeGreaterThan(box.y);
    await canvas.tap();
    await expect(page.locator(".readout")).toContainText("All infected");
  });
});
