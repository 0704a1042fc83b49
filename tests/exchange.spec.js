// SBML and odin files, dropped on the page and saved from it.
import { existsSync, readFileSync } from "node:fs";
import { button, download, dropFile, expect, open, r0, settled, test } from "./site.js";

const MALARIA = new URL("../../shared/data/sbml/chitnis2008-malaria.xml", import.meta.url);
const SIR = `deriv(S) <- -beta * S * I / 1000
deriv(I) <- beta * S * I / 1000 - gamma * I
initial(S) <- 1000
initial(I) <- 1e-6
beta <- user()  # <b>Transmission</b>
gamma <- user(0.25)`;

test("a published model asks for its infected, and its link opens in a fresh profile", async ({ page, browser }) => {
  test.skip(!existsSync(MALARIA), "the published models are absent");
  await open(page);
  await dropFile(page, readFileSync(MALARIA, "utf8"), "chitnis2008-malaria.xml");
  const question = page.locator("[data-card=infected]");
  for (const name of ["Exposed (Human)", "Infected (Human)", "Recovered", "Exposed (Mosquito)", "Infected (Mosquito)"]) {
    await question.getByRole("checkbox", { name }).click();
    await expect(question.getByRole("checkbox", { name })).toBeChecked();
    await settled(page);
  }
  await expect(r0(page)).toContainText("1.13");

  await button(page, "Write the model as flows").click();
  await expect(page.getByLabel("The model's text")).toHaveValue(/=> Exposed_Human/);
  await expect(r0(page)).toContainText("1.13");
  await page.goBack();
  await expect(question).toBeVisible();

  const fresh = await (await browser.newContext()).newPage();
  await fresh.goto(page.url());
  await expect(r0(fresh)).toContainText("1.13");
  const answer = await fresh.evaluate(() => denguelab.run("r0", location.search.slice(1) + location.hash));
  expect(answer.r0).toBeCloseTo(1.127, 3);
  await fresh.context().close();
});

test("an odin file asks for the values that it leaves to R, and its reader loads only then", async ({ page }) => {
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  await open(page, "view=model");
  expect(fetched.filter((address) => address.includes("exchange"))).toEqual([]);
  await dropFile(page, SIR, "lecture.txt");
  const dialog = page.getByRole("dialog", { name: "Missing values" });
  const box = dialog.getByLabel("<b>Transmission</b>");
  await box.fill("much");
  await button(dialog, "Open the model").click();
  await expect(dialog).toContainText("needs one number");
  await box.fill("3/4");
  await button(dialog, "Open the model").click();
  await expect(r0(page)).toContainText("3.00");
  await expect(dialog).toBeHidden();
});

test("a file that is refused names its line, and the open scenario stays", async ({ page }) => {
  await open(page, "model=sir&beta=1");
  await dropFile(page, "initial(x) <- 1\nold <- delay(x, 10)\nderiv(x) <- -old", "delayed.R");
  await expect(page.getByRole("alert")).toContainText(/delayed\.R.*Line 2.*stages/);
  await expect(r0(page)).toContainText("4.00");
});

test("a saved SBML file says what it lacks, and opens with the same R₀", async ({ page }) => {
  await open(page, "b=1&measure.1=vaccination");
  await button(page, "Export").click();
  const file = await download(page, button(page, "SBML"));
  await expect(page.getByRole("dialog")).toContainText("lacks these control measures: Vaccination");
  await open(page, "model=sir");
  await dropFile(page, file.toString(), "basic.xml");
  await expect(r0(page)).toContainText("4.78");
});
