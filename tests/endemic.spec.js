// From many years of cases to a measure that starts from today, and the vaccine's benefit and harm.
import { readFileSync } from "node:fs";
import { sanJuan } from "./san-juan.js";
import { ask, button, download, drawn, drop, expect, open, query, setValue, summary, test, unfold } from "./site.js";

const TOWN = readFileSync(new URL("../crates/scenario/tests/drifting.csv", import.meta.url), "utf8");
const SURVEY = "age,tested,positive\n1-4,400,103\n5-9,400,209\n10-14,400,284\n15-24,400,344\n";

async function follow(page, cases) {
  await open(page);
  await drop(page, cases);
  await ask(page, "How intense is transmission?");
  await expect(summary(page)).toContainText(/the model explains \d\d% .* Last week's count alone explains \d\d%/);
}

test("five steps lead from a file to a measure that starts from today, in a link that needs no file", async ({ page, browser }) => {
  await follow(page, sanJuan);
  await expect(page.locator("canvas:visible")).toHaveCount(4);
  await drawn(page, 3);
  await ask(page, "Start from today");
  await expect(page.locator(".chosen")).toContainText(/This place from 20\d\d-/);
  await ask(page, "What do control measures change?");
  await ask(page, "+ Repellents");
  await expect(summary(page).first()).toContainText("In 2 years, the cases total");
  const finding = await summary(page).first().textContent();
  expect(Object.keys(query(page)).filter((key) => key.startsWith("data."))).toEqual([]);

  const context = await browser.newContext({ serviceWorkers: "block" });
  const fresh = await context.newPage();
  await fresh.goto(page.url());
  await expect(summary(fresh).first()).toHaveText(finding);
  await context.close();
});

test("a what-if replays the past, weather is compared, and the estimates are saved", async ({ page }) => {
  await follow(page, TOWN);
  await ask(page, "+ Repellents");
  await expect(summary(page)).toContainText(/the model averts about [\d,]+0 reported cases within a year/);
  // The what-if's warning has moved these down by one block.
  await expect(page.locator(".job summary")).toHaveText(["Season and weather", "What these estimates assume"]);

  const day = (_, index) => `${new Date(Date.UTC(2005, 0, 1 + index)).toISOString().slice(0, 10)},${(26 + Math.sin(index / 58.1) + Math.sin(index / 31)).toFixed(1)}`;
  await drop(page, `date,temperature (°C)\n${Array.from({ length: 3600 }, day).join("\n")}`, "weather.csv");
  await expect(page.getByRole("row", { name: /temperature.*: season/ })).toContainText("%");

  const csv = (await download(page, button(page, "Save the estimates as CSV"))).toString();
  expect(csv.trim().split("\n")).toHaveLength(521);
  expect(csv).toContain("drift,drift_low,drift_high");
});

test("a survey anchors the years of cases that are dropped after it", async ({ page }) => {
  await open(page);
  await drop(page, SURVEY, "survey.csv");
  await ask(page, "Use this force with years of cases");
  await drop(page, TOWN);
  await expect(summary(page)).toContainText("the model explains");
  await unfold(page, "What these estimates assume");
  await expect(page.locator("main")).toContainText("The survey's force of infection puts the usual value");
});

test("a survey takes none of the choices of the weekly file before it", async ({ page }) => {
  await open(page, "view=data&data.picture=rt&data.source=file&data.where=town:North");
  await drop(page, TOWN.replace("date,cases", "town,date,cases").replaceAll("\n2", "\nNorth,2"));
  await expect(summary(page)).toContainText("Rt is");
  await drop(page, SURVEY, "survey.csv");
  await expect(summary(page)).toContainText("of those who have never had dengue");
});

test("the vaccine's admissions averted cross zero, until children are tested first", async ({ page }) => {
  await open(page, "model=vaccine");
  await expect(page.locator("main")).toContainText("not medical advice");
  await open(page, "model=vaccine&preset=benefit-and-harm");
  await expect(summary(page)).toContainText(/“Everyone” crosses zero where .* about 0\.4/);
  await drawn(page);
  await setValue(page, "screened", "100");
  await expect(summary(page)).not.toContainText("“Everyone” crosses");
});
