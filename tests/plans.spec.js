// The best day and the best schedule, cost-effectiveness, and rank correlations.
import { button, expect, open, query, test, type, unfold } from "./site.js";

const card = (page, id) => page.locator(`[data-card=${id}]`);

test("the best day is found, and one press starts the measure on it", async ({ page }) => {
  await open(page, "measure.1=spraying&days=1095");
  await unfold(page, "When is the best time?");
  await expect(card(page, "best-day")).toContainText("The best day to start “Spraying” is day 138.");
  await button(page, "Start it on day 138").click();
  await expect.poll(() => query(page)["measure.1.on"]).toBe("138");
  await card(page, "best-day").getByLabel("Make least").selectOption("peak");
  await expect(card(page, "best-day")).toContainText("“Peak” is then");
});

test("costs give a table of strategies with their incremental ratios", async ({ page }) => {
  await open(page, "measure.1=spraying&measure.1.on=110&measure.2=vaccination&days=1095");
  await unfold(page, "Is it worth its cost?");
  await type(page, "Cost of “Spraying”", "200000");
  await expect(card(page, "strategies")).toContainText("counted as free");
  await type(page, "Cost of “Vaccination”", "1500000");
  await expect(card(page, "strategies").getByRole("row", { name: /Spraying \+ Vaccination/ })).toContainText("105");
});

test("rank correlations come with the Sobol indices, and over time", async ({ page }) => {
  await open(page, "model=sir&view=threshold&sobol.inputs=beta,gamma&sobol.samples=64");
  await unfold(page, "Partial rank correlations");
  await expect(card(page, "prcc")).toContainText("From a Latin hypercube of 64 samples");
  await expect(card(page, "prcc").locator("canvas")).toHaveCount(2);
});

test("a schedule is found on a budget, and one press makes it a measure", async ({ page }) => {
  await open(page, "outbreak.picture=control&days=730&plan.until=364");
  await unfold(page, "What is the best schedule?");
  const schedule = card(page, "schedule");
  await schedule.getByLabel("Control", { exact: true }).selectOption("b");
  await button(page, "Add a tally of effort to the model").click();
  await schedule.getByRole("checkbox", { name: "Budget for “effort”" }).check();
  await schedule.getByRole("textbox", { name: "Budget for “effort”" }).fill("30");
  await page.keyboard.press("Enter");
  await expect(schedule).toContainText("this schedule makes “Cases” 85,9");
  await expect(schedule).toContainText("not proved best");
  await unfold(page, "The Hamiltonian and the adjoint equations");
  await expect(schedule.locator("math").first()).toBeVisible();

  await button(page, "Use this schedule as a measure").click();
  await expect.poll(() => query(page)["measure.1.values"]?.split("_").length).toBe(52);
  await expect(card(page, "control")).toContainText("13,2");
});
