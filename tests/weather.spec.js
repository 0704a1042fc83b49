// Made-up weather and cases, in the shapes of San Juan's files.
import { execFileSync } from "node:child_process";
import { ask, button, drawn, drop, expect, open, query, r0, settled, slider, test, unfold } from "./site.js";

const date = (day) => new Date(Date.UTC(1990, 0, 1 + day)).toISOString().slice(0, 10);
const wave = (day, top) => Math.cos((2 * Math.PI * (day - top)) / 365.25);
const padded = (value) => value.toFixed(1).padStart(7);
const station = Array.from({ length: 2200 }, (_, day) => {
  const [warmth, rain] = [25.5 + 2 * wave(day, 215) + Math.sin(day * day), day === 40 ? -9999 : (day % 3) * (4 + 2 * wave(day, 260))];
  return [date(day).replaceAll("-", ","), ...[warmth + 3, warmth - 3, warmth, 6, rain].map(padded)].join(",");
});
const WEATHER = `YYYY,MM,DD,TMAX,TMIN,TAVG,TDTR,PRCP\n${station.join("\n")}\n`;
const weeks = Array.from({ length: 290 }, (_, week) => `"${date(119 + 7 * week)}",${Math.round((30 + 25 * wave(119 + 7 * week, 300)) * (1 + (Math.floor(week / 52) % 2)))}`);
const CASES = `"week_start_date","total_cases"\n${weeks.join("\n")}\n`;

async function follow(page) {
  await open(page, "model=climate");
  await drop(page, WEATHER, "station.csv");
  await button(page, "Use it in the model").click();
  await expect(page.getByText("Day 0 is 1990-01-01")).toBeVisible();
  await settled(page);
}

test("weather and cases are dropped on the page, and are seen beside the model", async ({ page }) => {
  await open(page);
  await drop(page, WEATHER, "station.csv");
  await button(page, "Use it with “Temperature and rain”").click();
  await drop(page, CASES);
  await expect(page.getByText("Day 0 is 1990-04-30")).toBeVisible();
  await expect(page.getByText(/The two profiles have a correlation of 0\.[789]/)).toBeVisible();
  await unfold(page, "Comparison by year");
  await expect(page.getByText("This is not a forecast")).toBeVisible();
  await expect(page.getByText("on line 42, under PRCP, marks a missing value")).toBeVisible();
  await expect(page.locator("canvas")).toHaveCount(5);
  for (const index of [0, 1, 2]) await drawn(page, index);
  expect(query(page)).toMatchObject({ model: "climate", "weather.T": "TAVG", "weather.rain": "PRCP" });

  await ask(page, "Which cycles are there?");
  await button(page, "Coherence").click();
  await page.getByLabel("Compare with").selectOption("weather:PRCP");
  await expect(page.locator(".job").first()).toContainText(/PRCP.* weeks/);
  await button(page, "Threshold").click();
  await ask(page, "How does it change over time?");
  await expect(page.getByText("Each day's R₀ ranges from")).toBeVisible();
  await expect(page.getByText(/R₀ is above 1 from 2\d.* to 3\d.* °C/)).toBeVisible();
});

test("weather outlasts a reload, and leaves the browser only by the user's choice", async ({ page, browser }) => {
  await follow(page);
  await button(page, "Outbreak").click();
  await slider(page, "m").fill("3");
  await settled(page);
  const followed = await r0(page).textContent();
  await expect.poll(() => query(page).m).toBe("3");
  expect(page.url()).not.toContain("#");
  await page.reload();
  await expect(page.getByText("Day 0 is 1990-01-01")).toBeVisible();
  await expect(r0(page)).toHaveText(followed);

  await button(page, "Share").click();
  const [link, fresh] = [page.getByRole("textbox", { name: "Link" }), await (await browser.newContext()).newPage()];
  await fresh.goto(await link.inputValue());
  await expect(fresh.getByRole("alert")).toContainText("not the weather that this scenario asks for");
  await expect(r0(fresh)).not.toHaveText(followed);
  await fresh.getByLabel("Open weather…").setInputFiles({ name: "station.csv", mimeType: "text/csv", buffer: Buffer.from(WEATHER) });
  await expect(r0(fresh)).toHaveText(followed);

  await page.getByLabel("Include the chosen weather in the link").check();
  const saved = page.waitForEvent("download");
  await button(page, "Save a scenario file").click();
  const other = await (await browser.newContext()).newPage();
  await other.goto(`${page.url().split("?")[0]}?view=model`);
  await other.getByLabel("Open…").setInputFiles(await (await saved).path());
  await expect(r0(other)).toHaveText(followed);
});

test("the exported Python carries the weather, and agrees with the page", async ({ page }) => {
  await follow(page);
  const link = `${new URLSearchParams(query(page))}&days=150&step=150&weather.start=1995-10-01&measure.1=vaccination&measure.1.on=20.5`;
  const [{ text }, { series }] = await page.evaluate((link) => Promise.all(["python", "simulate"].map((name) => denguelab.run(name, link))), link);
  const last = String(execFileSync(process.env.PYTHON, ["-"], { input: text })).trim().split("\n").at(-1).split(",").slice(1);
  Object.values(series).forEach((values, column) => expect(Math.abs(last[column] / values[1] - 1)).toBeLessThan(1e-5));
});

test("a fit says so when it lacks the weather that its link asks for", async ({ page }) => {
  await open(page, "model=climate&weather.source=file&weather.T=TAVG&view=data&data.picture=fit&data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08");
  await expect(page.locator("[data-card=data] .notice.warning").filter({ hasText: /weather/ })).toBeVisible({ timeout: 60_000 });
});
