// Fitting, control measures and chance, each from the page's own controls and again from its link.
import { ask, button, drawn, expect, ink, open, query, r0, settled, summary, test, type } from "./site.js";

const card = (page, id) => page.locator(`[data-card=${id}]`);

async function reopened(page, browser) {
  const fresh = await (await browser.newContext()).newPage();
  await fresh.goto(page.url());
  return fresh;
}

test("a fit is shown with its intervals, comes back from its link and becomes the scenario", async ({ page, browser }) => {
  await open(page);
  await button(page, "Fit to data").click();
  await page.getByText("Choose what to estimate").click();
  await button(page, "See a worked example: Taiwan, 2015").click();
  await expect(summary(page)).toHaveText("The best fit has R₀ = 1.95 (95% interval: 1.86 to 2.03).");
  await drawn(page);
  const table = await page.getByRole("group", { name: "Estimates" }).textContent();
  await expect((await reopened(page, browser)).getByRole("group", { name: "Estimates" })).toHaveText(table);

  await button(page, "Use this fit as the scenario").click();
  await expect(r0(page)).toHaveText("1.95");
  await expect(r0(page)).toBeHidden();
  await expect(page.getByText("The scenario has these values.")).toBeVisible();

  await page.getByRole("checkbox", { name: "Mosquitoes m" }).click();
  await expect(page.getByRole("alert").filter({ hasText: "cannot distinguish these" })).toContainText("b, m");
});

test("a long fit can be cancelled", async ({ page }) => {
  await page.goto("./?model=hawks&k=1&view=data&data.picture=fit&data.source=taiwan&fit.free=beta_1,beta_2,k,eta_1,eta_2,delta");
  await button(card(page, "data"), "Cancel").click();
  await expect(page.getByRole("alert").filter({ hasText: "cancelled" })).toBeVisible();
});

test("a measure is added, changed and found again in its link", async ({ page, browser }) => {
  await open(page, "model=sir");
  const plain = await drawn(page);
  await ask(page, "What do control measures change?");
  await button(page, "+ Scale a parameter").click();
  await expect(card(page, "control")).toContainText("“Transmission rate: multiplied by” is below 0.5×.");
  await type(page, "Value of Transmission rate: multiplied by", "0");
  await expect(card(page, "control").locator(".figure").first()).toHaveText("790");
  await card(page, "control").getByLabel("Starts").selectOption("I");
  await expect(card(page, "control")).toContainText("from day 11 on");
  expect(query(page)).toMatchObject({ "measure.1": "scale", "measure.1.by": "0", "measure.1.when": "I" });
  await settled(page);
  expect(await drawn(page)).not.toBe(plain);
  await expect(card(await reopened(page, browser), "control")).toHaveText(await card(page, "control").textContent());

  await button(page, "Remove all").click();
  await expect(card(page, "control")).toHaveCount(0);
  expect(query(page)).toEqual({ model: "sir", "outbreak.picture": "control" });
});

test("an ensemble comes back from its seed", async ({ page, browser }) => {
  await open(page, "model=sir&I=1");
  await ask(page, "How much do random runs vary?");
  await expect(card(page, "chance")).toContainText(/In [45]\d% of 200 runs the outbreak dies out early/);
  const first = await card(page, "chance").textContent();
  await button(page, "New random runs").click();
  await expect(card(page, "chance")).not.toHaveText(first);
  await settled(page);
  const fresh = await reopened(page, browser);
  await expect(card(fresh, "chance")).toHaveText(await card(page, "chance").textContent());
  expect((await ink(card(fresh, "chance").locator("canvas").first())).coloured).toBeGreaterThan(150);
});

test("a model in shares offers one in head counts, and a trough below one individual is named", async ({ page }) => {
  await open(page, "model=katri&chance.runs=20");
  await button(page, "Open a model that counts individuals").click();
  await expect(card(page, "chance")).toContainText("of 20 runs");
  await open(page, "model=hawks");
  await expect(page.getByTestId("footing")).toContainText(/falls below one individual on day \d+\. It grows again from [\d.]+×10⁻²³/);
});
