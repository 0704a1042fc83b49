// From a ministry's file to a printed what-if.
import { sanJuan } from "./san-juan.js";
import { button, drawn, drop, expect, open, query, r0, settled, summary, test } from "./site.js";

const bestFit = async (page) => (await summary(page).textContent()).match(/The best fit has R₀ = .*/)[0];

async function fit1994(page) {
  await open(page);
  await drop(page, sanJuan, "san_juan.csv");
  await button(page, "1994").click();
  await button(page, "Fit this outbreak").click();
  await expect(summary(page)).toContainText(/^The best fit has R₀ = 1\.[5-8]\d \(95% interval/);
}

test("six steps lead from a dropped file to a printed what-if", async ({ page }) => {
  await page.addInitScript(() => (window.print = () => (window.printed = true)));
  await fit1994(page);
  const before = await bestFit(page);
  await expect(r0(page)).toBeHidden();
  await button(page, "+ Vaccination").click();
  await expect(summary(page)).toContainText(/^With “Vaccination” from \d+ \w+ 1994, the model averts/);
  expect(await bestFit(page)).toBe(before);
  const [averted, total, low, high] = (await summary(page).textContent()).match(/\d,\d{3}|\b\d{3}\b/g).map((text) => Number(text.replace(",", "")));
  expect([low, averted, high, total]).toEqual([low, averted, high, total].sort((a, b) => a - b));
  await button(page, "Report to print").click();
  await button(page, "Print").click();
  expect(await page.evaluate(() => window.printed)).toBe(true);

  await page.emulateMedia({ media: "print" });
  const report = page.getByRole("article");
  for (const text of ["san_juan.csv", "Reported cases averted", "too few people were still susceptible", "What if: Vaccination", "measure.1.whatif=1"]) {
    await expect(report).toContainText(text);
  }
  await expect(report.getByRole("img")).toHaveCount(2);
  await expect(page.locator("canvas").first()).toBeHidden();
  expect(await page.locator("body").innerText()).toBe(await report.innerText());
});

test("a what-if is dragged by date, and joins the fit only if it happened", async ({ page }) => {
  await fit1994(page);
  await button(page, "+ Spraying").click();
  await expect(summary(page)).toContainText("With “Spraying”");
  const [before, day] = [await bestFit(page), Number(query(page)["measure.1.on"])];
  await page.getByRole("slider", { name: "Spraying: earlier or later" }).press("Shift+ArrowLeft");
  expect(query(page)["measure.1.on"]).toBe(String(day - 10));
  await page.getByLabel("This measure was really applied").check();
  await expect(summary(page)).toContainText(/^The best fit/);
  expect(await bestFit(page)).not.toBe(before);
});

test("a drag chooses any span, and a new file does not inherit it", async ({ page }) => {
  await open(page, "view=data");
  await drop(page, sanJuan);
  await drawn(page);
  const { x, y, width, height } = await page.locator(".chart").first().boundingBox();
  await page.mouse.move(x + 0.3 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.5 * width, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await settled(page);
  expect([query(page)["data.from"], query(page)["data.to"]].join()).toMatch(/^199\d-\d\d-\d\d,\d{4}-\d\d-\d\d$/);
  await expect(button(page, "Fit this outbreak")).toBeVisible();
  await drop(page, "date,cases\n2024-01-01,4\n2024-01-08,7", "new.csv");
  await expect(summary(page)).toContainText("Total cases: 11.");
});

test("a report in Spanish fits a Letter page, and dates its measures", async ({ page }) => {
  await fit1994(page);
  await button(page, "+ Spraying").click();
  await expect(summary(page)).toContainText("With “Spraying”");
  await page.getByLabel("Language").selectOption({ label: "Español" });
  await page.getByRole("button", { name: "Informe para imprimir" }).click();
  await expect(page.getByRole("article")).toContainText(/inicio: \d+ \w+\.? 1994/);
  const pdf = await page.pdf({ format: "Letter" });
  expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);
});
