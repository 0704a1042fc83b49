// What a finger does, as the sequences of touches that a screen reports.
import { drawn, expect, open, query, r0, settled, slider, test } from "./site.js";

test.use({ viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true });

/** Puts a finger down at a point, moves it by some pixels, and lifts it. */
async function swipe(page, from, by) {
  const session = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  const steps = 10;
  await send("touchStart", [from]);
  for (let step = 1; step <= steps; step += 1) {
    await send("touchMove", [{ x: from.x + (by.x * step) / steps, y: from.y + (by.y * step) / steps }]);
  }
  await send("touchEnd", []);
  await session.detach();
}

/** The point that is so far across an element, and halfway down it. */
async function pointOf(locator, across = 0.5) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + across * width, y: y + height / 2 };
}

for (const link of ["model=basic", "model=basic&embed=1"]) {
  test(`a swipe up from a track or a thumb changes no value: ${link}`, async ({ page }) => {
    await open(page, link);
    const before = query(page);
    const track = slider(page, "b");
    for (const across of [0.05, 0.25, 0.33, 0.5, 0.8, 0.97]) {
      await track.scrollIntoViewIfNeeded();
      await swipe(page, await pointOf(track, across), { x: 4, y: -60 });
      await expect(track).toHaveValue("0.5");
    }
    await settled(page);
    await expect(r0(page)).toHaveText("2.39");
    expect(query(page)).toEqual(before);
  });
}

test("a drag along a track moves its slider, as one step of the history", async ({ page }) => {
  await open(page, "model=sir");
  await swipe(page, await pointOf(slider(page, "beta"), 0.27), { x: 300, y: 6 });
  await expect(r0(page)).toHaveText("8.00");
  await expect.poll(() => query(page).beta).toBe("2");
  await page.goBack();
  await expect(r0(page)).toHaveText("2.00");
});

test("a swipe over a chart leaves no values, and those of a tap go at the next touch", async ({ page }) => {
  await open(page);
  await drawn(page);
  const chart = page.locator("canvas").first();
  const readout = page.locator(".readout");
  for (const by of [{ x: 0, y: -80 }, { x: 80, y: 0 }]) {
    await swipe(page, await pointOf(chart), by);
    await expect(readout).toBeHidden();
  }
  await chart.tap();
  await expect(readout).toBeVisible();
  await slider(page, "b").tap();
  await expect(readout).toBeHidden();
});

test("the middle of a narrow bar moves its measure, and keeps its length", async ({ page }) => {
  await open(page, "measure.1=spraying&measure.1.on=100&measure.1.for=14");
  const middle = page.getByRole("slider", { name: "Spraying: earlier or later" });
  await swipe(page, await pointOf(middle), { x: 60, y: 0 });
  await expect.poll(() => Number(query(page)["measure.1.on"])).toBeGreaterThan(140);
  expect(query(page)["measure.1.for"]).toBe("14");
});
