// Languages, phones, keyboards and screen readers.
import AxeBuilder from "@axe-core/playwright";
import { button, expect, open, query, r0, settled, slider, summary, test, valueBox } from "./site.js";

for (const [locale, figure, tab] of [["es-MX", "2.39", "Umbral"], ["es-AR", "2,39", "Umbral"], ["pt-BR", "2,39", "Limiar"], ["fr-FR", "2.39", "Threshold"]]) {
  test.describe(() => {
    test.use({ locale });
    test(`a browser in ${locale} gets its language and its numbers`, async ({ page }) => {
      await open(page);
      await expect(r0(page)).toHaveText(figure);
      await expect(button(page, tab)).toBeVisible();
    });
  });
}

test("the language changes the catalogue and the workers' words in place, and not a script's answers", async ({ page }) => {
  await open(page, "model=sir&view=threshold");
  await page.getByLabel("Language").selectOption("pt");
  await expect(page.locator("html")).toHaveAttribute("lang", "pt");
  await expect(summary(page).first()).toContainText("= 0,25.");
  await expect(page.locator("main")).not.toContainText(/\b(the|of|and|rate)\b/);
  const box = page.locator("[data-name=beta] .box");
  await expect(box).toHaveValue("0,5");
  await box.fill("1,125");
  await box.press("Enter");
  await expect(r0(page)).toHaveText("4,50");
  await expect(page.evaluate(() => denguelab.run("r0", "lang=pt&b=x"))).rejects.toThrow("not a number");
});

test("a slider is read aloud by its title in the page's language", async ({ page }) => {
  await open(page, "lang=es");
  await expect(valueBox(page, "immune")).toHaveAccessibleName(/^Valor de Inmunes/);
});

test("a dialog is opened, used and left by keyboard", async ({ page }) => {
  await open(page, "model=sir");
  await button(page, "Share").press("Enter");
  await settled(page);
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(page.getByLabel("Embed code")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(button(page, "Share")).toBeFocused();
  await page.getByRole("slider").first().press("ArrowRight");
  await expect.poll(() => query(page).beta).toBe("0.52");
});

test("the first slider is a few stops in, and Remove keeps the focus near", async ({ page }) => {
  await open(page, "model=sir");
  for (let stop = 0; stop < 9; stop += 1) await page.keyboard.press("Tab");
  await expect(slider(page, "beta")).toBeFocused();
  await open(page, "model=sir&measure.1=vaccination&pin.1=beta%3D1");
  await page.locator(".comparison button").press("Enter");
  await expect(button(page, "Fit to data")).toBeFocused();
  await button(page, "Remove Vaccination").press("Enter");
  await expect(page.locator(".measures")).toHaveCount(0);
  await expect(page.locator("button:focus")).toBeVisible();
});

test("a term explains itself, and the site says how to cite it", async ({ page }) => {
  await open(page, "model=hawks&view=long-run");
  const term = page.getByRole("row").getByRole("button", { name: "Transcritical" });
  // The table may come before the diagram's job ends, which moves it.
  await term.waitFor();
  await settled(page);
  await term.click();
  await page.evaluate(() => dispatchEvent(new Event("scroll")));
  await expect(page.getByRole("status")).toContainText("exchange stability");
  await button(page, "About").click();
  await expect(page.getByRole("dialog")).toContainText("The Dengue Lab contributors (2026)");
});

test("no view shows a name of the model's text", async ({ page }) => {
  const views = ["measure.1=spraying&pin.1=immune%3D0.2&chance.runs=5", "view=threshold&vary.name=L_m", "view=long-run&vary.name=immune", "view=long-run&long.picture=seasons", "view=space", "view=data&data.picture=fit", "model=hawks&view=long-run&long.picture=map", "model=katri&view=papers"];
  for (const view of views) {
    await open(page, `${view}&lang=es`);
    const labels = await page.locator("canvas").evaluateAll((all) => all.map((canvas) => canvas.ariaLabel));
    expect.soft([await page.locator("main").textContent(), ...labels].join(" ").match(/\w+_\w+|(?<![\w-])(immune|season|cases|beta)\b/g), view).toBeNull();
  }
});

const VIEWS = [
  "measure.1=vaccination&chance.runs=20&pin.1=b%3D0.4",
  "view=threshold&b=2",
  "view=threshold&threshold.picture=immunity",
  "view=threshold&threshold.picture=formula",
  "view=long-run",
  "view=long-run&long.picture=phase",
  "view=space",
  "view=data",
  "view=data&data.picture=fit&data.source=philippines&data.to=2016-12-01&fit.free=b",
  "view=data&data.picture=coherence&season=1&coherence.surrogates=0",
  "view=model",
  "view=model&model.picture=diagram",
  "view=papers&paper.id=olarte",
  "view=papers&paper.id=olarte&paper.show=values",
  "compare.name=b&compare.values=0.3_0.7&measure.1=spraying&measure.2=scale&measure.2.of=m&measure.2.by=0.5&model.about=1",
  "embed=1",
  "b=x",
];

async function check(page, where) {
  const { violations } = await new AxeBuilder({ page }).exclude("dialog iframe").analyze();
  expect.soft(violations.map(({ id, nodes }) => `${where}: ${id} ${nodes[0].html.slice(0, 120)}`)).toEqual([]);
  expect.soft(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), where).toBeLessThanOrEqual(0);
}

for (const [colorScheme, width, lang] of [["light", 1280, "en"], ["dark", 390, "pt"]]) {
  test.describe(() => {
    test.use({ colorScheme, viewport: { width, height: 800 } });
    test(`axe finds nothing and nothing overflows: ${colorScheme}, ${width} pixels`, async ({ page }) => {
      test.slow();
      for (const view of VIEWS) {
        await open(page, `${view}&lang=${lang}`);
        await page.waitForTimeout(200);
        await settled(page);
        await check(page, view);
      }
      await open(page, `lang=${lang}`);
      for (const dialog of ["chooser", "about", "export"]) {
        await page.locator(`button.${dialog}`).click();
        await check(page, dialog);
        await page.keyboard.press("Escape");
      }
      await page.locator(".actions > button").last().click();
      await page.locator("dialog .either button").nth(1).click();
      await check(page, "share");
    });
  });
}
