// What a student or a lecturer does on a first visit. Each `step` is one thing that they do.
import { button, download, drawn, expect, isInSight, open, query, settled, slider, summary, test } from "./site.js";

/** Does the steps in turn, which must be no more than a newcomer would bear. */
async function within(most, steps) {
  expect(steps.length).toBeLessThanOrEqual(most);
  for (const step of steps) await step();
}

const scrollTo = (locator) => locator.evaluate((element) => element.scrollIntoView({ block: "nearest" }));
const chart = (page) => page.locator(".chart").first();

/** A tap that may not scroll to find its target. */
async function tap(locator) {
  await expect.poll(() => isInSight(locator)).toBe(true);
  await locator.tap();
}

test.describe("on a phone, in Spanish", () => {
  test.use({ viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true, locale: "es-MX" });

  test("see what half the people being immune does", async ({ page }) => {
    await open(page);
    const [before, immune] = [await drawn(page), page.getByRole("slider", { name: /inmune/i })];
    await within(2, [() => scrollTo(immune), () => tap(immune)]);
    await expect.poll(() => Number(query(page).immune)).toBeCloseTo(0.5, 1);
    await expect.poll(() => drawn(page)).not.toBe(before);
    expect([await isInSight(chart(page)), await isInSight(page.getByTestId("at-start"))]).toEqual([true, true]);
  });

  test("see whether spraying or vaccinating averts more", async ({ page }) => {
    await open(page);
    const question = page.locator(".questions button").nth(1);
    const answer = page.locator("[data-card=control] .summary").first();
    await within(4, [() => tap(question), () => tap(button(page, "+ Fumigación")), () => tap(button(page, "+ Vacunación")), () => settled(page).then(() => scrollTo(answer))]);
    await expect(answer).toContainText("“Vacunación” evita más casos");
    await expect(page.locator("[data-card=control] tbody th")).toHaveText(["Sin medidas", "Fumigación", "Vacunación", "Fumigación + Vacunación"]);
    expect(await isInSight(answer)).toBe(true);
  });

  test("the first screen of every model holds the number, a whole chart and a slider", async ({ page }) => {
    await open(page);
    for (const { id } of (await page.evaluate(() => denguelab.run("models", ""))).models) {
      await open(page, `model=${id}`);
      for (const part of [page.locator(".numbers"), chart(page), page.getByRole("slider").first()]) expect(await isInSight(part), id).toBe(true);
    }
  });

  test("in every view a chart comes into sight when a slider moves", async ({ page }) => {
    for (const view of ["outbreak", "threshold", "long-run", "space", "data&data.picture=compare", "model"]) {
      await open(page, `view=${view}`);
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
      await slider(page, "b").fill("0.6");
      await settled(page);
      expect(await Promise.all((await page.locator(".chart").all()).map(isInSight)), view).toContain(true);
    }
  });
});

test.describe("on a laptop", () => {
  test.use({ viewport: { width: 1366, height: 700 } });

  test("export a slide of three bite rates", async ({ page }) => {
    await open(page);
    let slide;
    await within(4, [
      () => button(page, "Compare values").click(),
      () => expect(summary(page)).toContainText("b = 0.7").then(() => button(page, "Export").click()),
      async () => (slide = String(await download(page, button(page, "SVG").first()))),
    ]);
    for (const words of [">b = 0.3<", ">b = 0.5<", ">b = 0.7<", "<title>In 365 days, the highest number of people infected at once", "b: Bites by each mosquito (1/day)", "Source: Dengue Lab", "compare.values=0.3_0.5_0.7"]) {
      expect(slide).toContain(words);
    }
  });

  test("open a paper's figure of coexistence", async ({ page }) => {
    await open(page);
    const figure = page.getByRole("link", { name: /Figure.*Strains coexist/ }).first();
    await within(3, [() => page.locator(".chooser").click(), () => page.keyboard.type("Coexist"), () => figure.click()]);
    await settled(page);
    await drawn(page);
    const { equilibria } = await page.evaluate(() => denguelab.run("equilibria"));
    expect(equilibria.filter(({ stable }) => stable).map(({ strains }) => strains)).toContainEqual([1, 2]);
  });

  test("a measure is dragged on the chart, and its strength is set in its own words", async ({ page }) => {
    await open(page, "measure.1=vaccination");
    const [start, end] = ["start", "end"].map((grip) => page.getByRole("slider", { name: `Vaccination: ${grip}` }));
    const [from, to] = [await start.boundingBox(), await end.boundingBox()];
    await page.mouse.move(to.x + 5, to.y + 10);
    await page.mouse.down();
    await page.mouse.move(to.x + 5 + (to.x + 4 - from.x - 20), to.y + 10, { steps: 5 });
    await page.mouse.up();
    await expect(end).toHaveAttribute("aria-valuetext", /^day 1(19|20|21)$/);
    const lastDay = Number(await end.getAttribute("aria-valuenow"));
    await start.press("Shift+ArrowLeft");
    await page.getByRole("slider", { name: "Proportion vaccinated" }).fill("80");
    await expect.poll(() => query(page)).toEqual({ "measure.1": "vaccination", "measure.1.on": "50", "measure.1.for": String(lastDay - 50), "measure.1.share": "0.8" });
  });
});
