import { fileURLToPath } from "node:url";
import { ask, button, drawn, drop, expect, ink, open, query, stored, summary, test, type, unfold } from "./site.js";

/** 504 weeks from January 2003 with a yearly peak, under a title, as in Hawks's third series. */
function weeklyFile(headings = "Date,Brazil,Mexico") {
  const row = (week) => {
    const date = new Date(Date.UTC(2003, 0, 12 + 7 * week)).toISOString().slice(0, 10);
    return `${date},${week % 5},${Math.round(100 * Math.exp(2 * Math.sin(week / 8.3)) + ((week * 37) % 23))}`;
  };
  return ["Weekly dengue activity", "", headings, ...Array.from({ length: 504 }, (_, week) => row(week))].join("\r\n");
}

const reading = (page) => page.locator("[data-card=reading]");

test("a dropped file gives power, cross-wavelet and coherence against hawks", async ({ page }) => {
  await open(page, "model=hawks&preset=region-iv-seasonal");
  await drop(page, weeklyFile());
  await page.getByRole("group", { name: "Preview" }).getByRole("button", { name: "Mexico" }).click();
  await ask(page, "Does the model match?");
  await page.getByLabel("Show with").selectOption("infectious");
  await type(page, "Model's day 0", "1986-03-02");
  await expect(reading(page)).toContainText("Mexico has 504 values from 2003-01-12");

  await ask(page, "Which cycles are there?");
  await expect(summary(page)).toContainText(/greatest at a period of 5[23] weeks/);
  const ofData = await drawn(page);
  await page.getByLabel("Series", { exact: true }).selectOption("infectious");
  await expect.poll(() => drawn(page)).not.toBe(ofData);

  await button(page, "Coherence").click();
  await expect(page.getByText("more coherent than red noise (pairs tested: 300)")).toBeVisible({ timeout: 60_000 });
  await expect(summary(page).first()).toContainText(/At a period of 52 weeks, .* leads by [\d.]+ weeks/);
  await unfold(page, "Cross-wavelet power");
  await expect(page.getByText("Arrows give the phase")).toHaveCount(2);
  for (const card of ["data", "cross-wavelet"]) {
    expect((await ink(page.locator(`[data-card=${card}] canvas`).first())).coloured).toBeGreaterThan(50_000);
  }
  const answer = await page.evaluate(() => denguelab.run("coherence", `${location.href}&coherence.surrogates=0`));
  expect([answer.coherence[0].length, answer.with_name]).toEqual([504, "infectious"]);
});

test("the view opens on a sample, and a long test of coherence can be cancelled", async ({ page }) => {
  await open(page, "view=data");
  await drawn(page);
  await ask(page, "When is the season?");
  await expect(summary(page)).toContainText("usually highest in Aug");
  await ask(page, "Where is it unusual?");
  await ask(page, "Endemic channel");
  await expect(summary(page)).toContainText("above the usual range");
  await page.goto("./?view=data&data.source=taiwan&data.picture=coherence&coherence.surrogates=5000");
  await button(page, "Cancel").first().click();
  await expect(page.getByRole("alert")).toContainText(["cancelled"]);
});

test("an ambiguous paste is asked about, and a bad file is refused by its cause", async ({ page }) => {
  await open(page, "view=data");
  await button(page, "Paste…").click();
  await page.getByLabel("Pasted table").fill("fecha\tcasos\n01/02/2024\t5\n01/03/2024\t8");
  await button(page, "Read the table").click();
  await expect(page.getByRole("alert")).toContainText("ambiguous");
  await page.getByLabel("Dates are written").selectOption("dmy");
  await expect(reading(page)).toContainText("from 2024-02-01 to 2024-03-01");
  await page.locator("input[type=file]").setInputFiles({ name: "x.xlsx", mimeType: "text/plain", buffer: Buffer.from("PK\x03\x04 broken") });
  await expect(page.getByRole("alert")).toContainText("damaged");
  await expect(reading(page)).toContainText("from 2024-02-01 to 2024-03-01");
});

test("the workbook reader loads only for a workbook", async ({ page, context }) => {
  const addresses = [];
  context.on("request", (sent) => addresses.push(sent.url()));
  await open(page, "view=data");
  expect(addresses.join()).not.toContain("workbook");
  await page.locator("input[type=file]").setInputFiles(fileURLToPath(new URL("weeks-by-year.xlsx", import.meta.url)));
  await expect(reading(page)).toContainText("104 values from 2022-01-02 to 2023-12-24, which add up to 514");
});

test("old workbooks and old encodings are read, and the encoding can be changed", async ({ page }) => {
  await open(page, "view=data");
  const picker = page.locator("input[type=file]");
  await picker.setInputFiles(fileURLToPath(new URL("../crates/series/tests/files/weeks.xls", import.meta.url)));
  await expect(reading(page)).toContainText(/has \d+ values from/);
  // 發病日,確定病例數 in Big5.
  const headings = Buffer.from("b56faf66a4e92cbd54a977af66a8d2bcc6", "hex");
  await picker.setInputFiles({ name: "old.csv", mimeType: "text/csv", buffer: Buffer.concat([headings, Buffer.from("\n2024-01-01,5\n2024-01-08,9\n2024-01-15,4")]) });
  await expect(reading(page)).toContainText("確定病例數 has 3 values");
  await page.getByLabel("Encoding").selectOption("windows-1252");
  await expect(reading(page)).toContainText("µo¯f¤é");
});

test("a file survives a reload until it is forgotten, and never serves another link", async ({ page }) => {
  await open(page, "view=data");
  await drop(page, weeklyFile("Date,Deaths,Cases"));
  await expect(reading(page)).toContainText("has 504 values");
  await stored(page);
  const link = page.url();
  await page.reload();
  await expect(reading(page)).toContainText("has 504 values");
  await button(page, "Forget my data").click();
  await expect(page.locator(".opener")).toContainText("A sample");
  await page.goBack();
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("Open the file again");

  await drop(page, weeklyFile("Date,Deaths,Cases"));
  await page.goto(`${link}&data.from=2005`);
  await expect(page.getByRole("alert")).toContainText("Open the file again");
});

test("a file's series travels in a link only when that is ticked", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, "view=data");
  await drop(page, weeklyFile("Date,<img src=x onerror=alert(1)>,Mexico"));
  expect([query(page), new URL(page.url()).hash]).toEqual([{ view: "data", "data.picture": "cases", "data.source": "file", "data.file": "cases.csv" }, ""]);
  await button(page, "<img src=x onerror=alert(1)>").click();
  await expect(reading(page)).toContainText("<img src=x onerror=alert(1)> has 504 values");
  const links = [];
  for (const isTicked of [false, true]) {
    await button(page, "Share").click();
    await page.getByLabel("Include the chosen series").setChecked(isTicked);
    await button(page, "Copy link").click();
    await expect(page.getByText("Link copied")).toBeVisible();
    links.push(await page.evaluate(() => navigator.clipboard.readText()));
    await page.keyboard.press("Escape");
  }
  const other = await context.newPage();
  await other.goto(links[0]);
  await expect(other.getByRole("alert")).toContainText("Open the file again");
  await other.goto(links[1]);
  await expect(reading(other)).toContainText("has 504 values from 2003-01-12");
});
