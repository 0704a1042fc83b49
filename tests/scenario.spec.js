// The main job: open the site, move a slider, share the link.
import { button, choose, drawn, expect, open, query, r0, reset, setValue, slider, summary, test, type, valueBox, writeModel } from "./site.js";

test("the site opens on a running outbreak", async ({ page }) => {
  await page.goto("./");
  await expect(r0(page)).toHaveText("2.39");
  await expect(summary(page)).toContainText("Infection peaks on day 138");
  for (const index of [0, 1, 2]) await drawn(page, index);
  expect(query(page)).toEqual({ model: "basic" });
});

test("a slider changes the numbers and the picture, and the shared link gives the same in a fresh profile", async ({ page, context, browser }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, "model=sir&utm_source=mail");
  const before = await drawn(page);
  await slider(page, "beta").fill("0.75");
  await expect(r0(page)).toHaveText("3.00");
  await expect(summary(page)).toContainText("304 people");
  await expect.poll(() => drawn(page)).not.toBe(before);

  await button(page, "Share").click();
  await expect(page.getByRole("status")).toContainText("Link copied");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(new URL(link).search).toBe("?model=sir&beta=0.75");

  const fresh = await (await browser.newContext()).newPage();
  await fresh.goto(link);
  await expect(r0(fresh)).toHaveText("3.00");
  await expect(summary(fresh)).toHaveText(await summary(page).textContent());
  await expect.poll(() => drawn(fresh)).toBe(await drawn(page));
  await fresh.context().close();
});

test("without a clipboard, Share shows the link", async ({ page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await open(page, "b=0.3");
  await button(page, "Share").click();
  await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(/\/dist\/\?b=0\.3&model=basic$/);
});

test("a drag or a run of arrow keys is one step of the history, and Back undoes it", async ({ page }) => {
  await open(page, "model=sir");
  const entries = await page.evaluate(() => history.length);
  const box = await slider(page, "beta").boundingBox();
  await page.mouse.move(box.x + 0.27 * box.width, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width + 20, box.y + box.height / 2, { steps: 40 });
  await page.mouse.up();
  await expect(r0(page)).toHaveText("8.00");
  for (let press = 0; press < 10; press += 1) await page.keyboard.press("ArrowLeft");
  await expect.poll(() => query(page).beta).toBe("1.8");
  expect(await page.evaluate(() => history.length)).toBe(entries + 2);

  await page.goBack();
  await expect(r0(page)).toHaveText("8.00");
  await page.goBack();
  await expect(r0(page)).toHaveText("2.00");
  await expect(slider(page, "beta")).toHaveValue("0.5");
  await page.goForward();
  await expect(valueBox(page, "beta")).toHaveValue("2");
});

test("a typed value applies, and reset takes it out of the link @firefox", async ({ page }) => {
  await open(page, "model=sir");
  await setValue(page, "gamma", "1/8");
  await expect(r0(page)).toHaveText("4.00");
  await setValue(page, "days", "50");
  await expect(summary(page)).toContainText("in 50 days");
  await reset(page, "gamma");
  await expect(r0(page)).toHaveText("2.00");
  expect(query(page)).toEqual({ model: "sir", days: "50" });
});

test("a proportion is typed as a percentage, and a rate shows its mean time", async ({ page }) => {
  await open(page);
  await setValue(page, "immune", "85");
  expect(query(page).immune).toBe("0.85");
  await open(page, "model=sir&gamma=0.142857");
  await expect(page.locator("[data-name=gamma]")).toContainText("once in 7 days on average");
});

test("a list of values may have commas for decimals in English, unless that is ambiguous", async ({ page }) => {
  await open(page, "compare.name=b&compare.values=0.3_0.5");
  await type(page, "at the values", "0,2");
  await expect(page.getByRole("alert")).toContainText("the comma is ambiguous");
  expect(query(page)["compare.values"]).toBe("0.3_0.5");
  await type(page, "at the values", "0,2 0,4 0,8");
  await expect.poll(() => query(page)["compare.values"]).toBe("0.2_0.4_0.8");
});

test("the gallery opens every model and a preset, and its button follows changes and Back", async ({ page }) => {
  await open(page, "b=0.3");
  const { models } = await page.evaluate(() => denguelab.run("models", ""));
  expect(models.length).toBeGreaterThan(12);
  for (const { title } of models.slice(1)) {
    await choose(page, title);
    await expect(page).toHaveTitle(`${title} · Dengue Lab`);
    await drawn(page);
    await expect(page.getByRole("alert")).toHaveCount(0);
  }
  const title = models.find(({ id }) => id === "hawks").preset_titles["region-ii"];
  await choose(page, models.find(({ id }) => id === "hawks").title);
  await choose(page, title);
  await expect(r0(page)).toHaveText("3.76");
  await expect(page.getByText("What to look for")).toBeVisible();
  expect(query(page)).toEqual({ model: "hawks", preset: "region-ii" });
  await slider(page, "beta_1").fill("1");
  await expect(page.locator(".chosen .aside")).toHaveText(`Changed from: ${title}`);
  await page.goBack();
  await expect(page.locator(".chosen .aside")).toHaveText(title);
  await page.goBack();
  await expect(page.locator(".chosen .aside")).toHaveText("");
  await page.goBack();
  await expect(page.locator(".chosen")).toHaveText(models.at(-1).title);
});

test("an edited model gets sliders and travels in the link, and its text stays text", async ({ page }) => {
  const label = "<img src=x onerror=alert(1)>";
  await open(page, "model=sir");
  await writeModel(page, `title "${label}"\nparam view = 0.6 "${label}"\nstate S = 99\ninfected I = 1 "${label}"\nS => I : view*S*I/100\nI -> : I/5`);
  await expect(r0(page)).toHaveText("3.00");
  await slider(page, "view").fill("1");
  await button(page, "Outbreak").click();
  expect(query(page)["set.view"]).toBe("1");
  await page.reload();
  await expect(r0(page)).toHaveText("5.00");
  await drawn(page);
  await page.getByText("Starting values").click();
  await expect(page.getByText(label)).toHaveCount(4);
  await expect(page.locator("main img")).toHaveCount(0);
});
