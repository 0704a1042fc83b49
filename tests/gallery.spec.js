// The gallery, and what its tiles open.
import { button, choose, expect, isInSight, open, query, settled, test } from "./site.js";

const gallery = (page) => page.getByRole("dialog");

async function openGallery(page) {
  await page.locator(".chooser").click();
  await expect(gallery(page).locator("details").first()).toBeVisible();
}

async function everyLink(page) {
  await open(page);
  await openGallery(page);
  for (const fold of await gallery(page).locator("details").all()) {
    await fold.locator("summary").click();
    await expect(fold.getByRole("link").first()).toBeVisible();
  }
  const links = await gallery(page).getByRole("link").evaluateAll((tiles) => tiles.map((tile) => tile.href));
  return [...new Set(links)];
}

const PARTS = 4;
for (let part = 0; part < PARTS; part += 1) {
  test(`every tile opens on its picture, with no error: part ${part + 1}`, async ({ page }) => {
    test.slow();
    const links = await everyLink(page);
    expect(links.length).toBeGreaterThan(100);
    for (const link of links.filter((_, index) => index % PARTS === part)) {
      await page.goto(link);
      const picture = page.locator("main").locator("canvas, svg.flows, math").first();
      await expect.soft(picture, link).toBeInViewport({ ratio: 0.6, timeout: 60_000 });
      await expect.soft(page.locator(".notice.error"), link).toHaveCount(0);
    }
  });
}

test("it leads with a dozen tiles", async ({ page }) => {
  await open(page);
  await openGallery(page);
  await expect(gallery(page).getByRole("link")).toHaveCount(12);
});

test("a model's tile opens its outbreak, without the last view or pins", async ({ page }) => {
  await open(page, "view=space&pin.1=b%3D0.4");
  await choose(page, "A simple outbreak");
  expect(query(page)).toEqual({ model: "sir" });
});

test("a link to a model opens the view that the model is for, and the Outbreak tab stays reachable", async ({ page }) => {
  await open(page, "model=katri-wave");
  await expect(button(page, "Space")).toHaveAttribute("aria-current", "page");
  await button(page, "Outbreak").click();
  await page.reload();
  await settled(page);
  await expect(button(page, "Outbreak")).toHaveAttribute("aria-current", "page");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 780 } });

  test("Close stays in sight, and Back closes the gallery", async ({ page }) => {
    await open(page, "model=sir");
    await openGallery(page);
    await gallery(page).locator("summary").last().scrollIntoViewIfNeeded();
    expect(await isInSight(button(page, "Close"))).toBe(true);
    await page.goBack();
    await expect(gallery(page)).toBeHidden();
    expect(query(page)).toEqual({ model: "sir" });
  });
});
