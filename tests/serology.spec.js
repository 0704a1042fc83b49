// From a survey of antibodies to a model that settles at its force of infection.
import { ask, button, drawn, drop, expect, open, query, summary, test, type } from "./site.js";

const SURVEY = "Grupo de edad;Muestras;Positivos\n1 a 4;400;103\n5 a 9;400;209\n10 a 14;400;284\n15 a 24;400;344\n";

test("a dropped survey gives its force, and one press sets the model to it", async ({ page }) => {
  await open(page);
  await drop(page, SURVEY, "survey.csv");
  await expect(summary(page)).toContainText(/about 9\.\d% of those who have never had dengue/);
  await drawn(page);

  await ask(page, "Set the model to this force");
  await expect(page.locator("main")).toContainText("so it settles at this force");
  const perfect = Number(query(page).b);
  await type(page, "The test's sensitivity", "0.9");
  await button(page, "Set the model to this force").click();
  await expect.poll(() => Number(query(page).b)).toBeGreaterThan(perfect);

  await drop(page, "date,cases\n2024-01-07,3\n2024-01-14,8\n2024-01-21,5\n2024-01-28,9\n");
  expect(query(page)["data.picture"]).toBe("cases");
});
