// What differs between browsers. Tests tagged @firefox, here and elsewhere, run there too.
import { drawn, expect, open, query, r0, setValue, settled, slider, summary, test } from "./site.js";

test("the outbreak, a worker's view and the equations all show @firefox", async ({ page }) => {
  await open(page, "model=sir");
  const before = await drawn(page);
  await setValue(page, "beta", "1");
  await expect(r0(page)).toHaveText("4.00");
  await expect.poll(() => drawn(page)).not.toBe(before);
  await open(page, "model=sir&view=threshold");
  await expect(summary(page)).toContainText("R₀ crosses 1");
  await open(page, "model=sir&view=model&model.picture=equations");
  await expect(page.locator("math mfrac").first()).toBeVisible();
});

test("a browser that is too old gets a plain message", async ({ page }) => {
  await open(page);
  await expect(page.getByText("needs a newer browser")).toBeHidden();
  await page.addInitScript(() => delete window.MathMLElement);
  await page.reload();
  await expect(page.getByText("needs a newer browser")).toBeVisible();
  await expect(page.locator("main")).toBeHidden();
});

test("so does a Safari whose SIMD may be wrong", async ({ page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "vendor", { value: "Apple Computer, Inc." }));
  await open(page);
  await page.addInitScript(() => delete Promise.withResolvers);
  await page.reload();
  await expect(page.getByText("needs a newer browser")).toBeVisible();
});

/** Counts writes to the history, and refuses them while `refuses` is set, as Safari does past its limit. */
function watchHistory() {
  window.writes = 0;
  for (const name of ["pushState", "replaceState"]) {
    const write = history[name].bind(history);
    history[name] = (...details) => {
      window.writes += 1;
      if (window.refuses) throw new DOMException("too many", "SecurityError");
      write(...details);
    };
  }
}

test("a refused write to the history is made later, as a step of its own", async ({ page }) => {
  await page.addInitScript(watchHistory);
  await open(page, "model=sir");
  await page.evaluate(() => (window.refuses = true));
  await slider(page, "beta").fill("1");
  await expect(r0(page)).toHaveText("4.00");
  await page.evaluate(() => (window.refuses = false));
  await expect.poll(() => query(page).beta).toBe("1");
  await page.goBack();
  await expect(r0(page)).toHaveText("2.00");
});

test("an embed that is set many times writes to the history seldom", async ({ page }) => {
  await page.addInitScript(watchHistory);
  await page.goto("./lesson.html");
  await page.evaluate(() => {
    document.body.innerHTML = '<dengue-lab scenario="model=sir"></dengue-lab>';
  });
  await page.waitForFunction(() => document.querySelector("dengue-lab").results);
  await page.evaluate(() => {
    for (let step = 1; step <= 200; step += 1) document.querySelector("dengue-lab").set({ beta: step / 200 });
  });
  const frame = page.frames().at(-1);
  await settled(frame);
  await expect.poll(() => frame.evaluate(() => location.search)).toContain("beta=1");
  expect(await frame.evaluate(() => window.writes)).toBeLessThan(50);
});
