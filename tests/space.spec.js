// The Space view.
import { button, choose, drawn, expect, open, r0, slider, summary, test, type, unfold } from "./site.js";

test("the wave plays, can be scrubbed, and follows the wind", async ({ page }) => {
  await open(page, "model=katri-wave&view=space");
  await expect(summary(page)).toContainText("spreads in both directions at 0.0479 km per day");
  await expect(page.locator(".tiles")).toHaveText(/predicted\s*0\.04786.*measured\s*0\.04[78]/);
  await drawn(page, 1);
  await unfold(page, "How the speed is measured");
  await page.locator("canvas").last().scrollIntoViewIfNeeded();
  await drawn(page, 2);
  const time = page.getByRole("slider", { name: "Time" });
  await time.fill("20");
  const early = await drawn(page);
  await button(page, "Play").click();
  await expect(time).toHaveValue("120");
  await expect(button(page, "Play")).toBeVisible();
  expect(await drawn(page)).not.toBe(early);

  await slider(page, "wind").fill("0.02");
  await expect(summary(page)).toHaveText("The infection spreads with the wind at 0.0668 km per day, and against the wind at 0.029 km per day.");
  await slider(page, "wind").fill("0.1");
  await expect(summary(page)).toContainText("the front that faces the wind retreats");
  await type(page, "Distance in km", "500");
  await expect(page.locator(".tiles")).toHaveText(/\+x: time for 500 km\s*[\d.]+ years.*−x: time for 500 km\s*Never/);
});

test("a preset opens the front's profile, and below the least speed there is none", async ({ page }) => {
  await open(page, "model=katri-wave");
  await choose(page, "(figure 4.6)");
  await expect(summary(page)).toContainText("moves to the right at 1 km per day");
  for (const index of [0, 1]) await drawn(page, index);
  await type(page, "Speed of the front", "0.05");
  await expect(summary(page)).toContainText("No front is slower than 0.0665 km a day");
});

test("the speed is drawn against a parameter", async ({ page }) => {
  await open(page, "model=katri-wave&preset=fig-4.8&view=space");
  await drawn(page);
  await expect(page.locator("canvas")).toHaveAttribute("aria-label", /highest 0\.0442 at D = 10/);
});

test("a wave meets the immunity of day 0", async ({ page }) => {
  await open(page, "view=space&immune=0.7");
  await expect(summary(page)).toContainText("spreads in both directions at 0.0595 km per day");
  await expect(page.getByText("The wave spreads through the population of day 0")).toBeVisible();
  await open(page, "view=space&immune=0.9");
  await expect(summary(page)).toContainText("in the population of day 0 a few cases die out");
  await expect(button(page, "See what would raise R₀ above 1")).toHaveCount(0);
});

test("a speed that has not settled is withheld", async ({ page }) => {
  await open(page, "view=space&wave.days=50&wave.distance=500");
  await expect(page.getByRole("alert")).toContainText("had not settled");
  await expect(page.locator(".tiles")).toHaveText(/predicted\s*0\.1244.*measured\s*–.*time for 500 km\s*–/);
});

test("the view says when nothing spreads, when a grid is too large, and when nothing moves", async ({ page }) => {
  await open(page, "view=space&b=0.1");
  await expect(summary(page)).toContainText("Nothing spreads");
  await open(page, "view=space&wave.cell=0.0001");
  await expect(page.getByRole("alert")).toContainText("past the limit");
  await expect(summary(page)).toContainText("spreads in both directions at 0.124 km per day");
  await open(page, "model=sir&beta=1&view=space");
  await button(page, "Open a model with spatial spread").click();
  await expect(r0(page)).toHaveText("1.003");
});
