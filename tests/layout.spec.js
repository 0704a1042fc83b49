// Each question of each tab is answered on the first screen of a laptop, and within two.
import { expect, isInSight, open, settled, test } from "./site.js";

const SCREEN = 800;

const TABS = [
  "view=outbreak&measure.1=spraying&measure.2=vaccination",
  "view=threshold",
  "view=threshold&model=hawks&preset=region-iii-seasonal",
  "view=long-run&model=gonzalez",
  "view=space",
  "view=data",
  "view=model&model=hawks",
  "view=papers",
];

for (const link of TABS) {
  test(`every question fits: ${link}`, async ({ page }) => {
    test.slow();
    await open(page, link);
    const questions = await page.locator(".questions button").all();
    expect(questions.length).toBeGreaterThan(2);
    for (const question of questions) {
      const title = await question.textContent();
      await question.click();
      await expect(question).toHaveAttribute("aria-current", "page");
      await expect(page.locator("[aria-busy=true]")).toHaveCount(0, { timeout: 90_000 });
      await settled(page);
      await page.evaluate(() => scrollTo(0, 0));
      expect.soft(await page.evaluate(() => document.documentElement.scrollHeight), title).toBeLessThanOrEqual(2 * SCREEN);
      for (const selector of [".first .summary", ".first .chart"]) {
        const part = page.locator(selector).first();
        if (await part.isVisible()) expect.soft(await isInSight(part), `${title} ${selector}`).toBe(true);
      }
    }
  });
}
