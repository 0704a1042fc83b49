// From a file of districts to the printed weekly bulletin.
import { existsSync, readFileSync } from "node:fs";
import { ask, button, download, drawn, drop, expect, open, query, settled, summary, test, type } from "./site.js";

const published = `${process.env.DENGUELAB_DATA ?? new URL("../../shared/data", import.meta.url).pathname}/colombia_valle_wide.csv`;

/** Made-up weeks from 2018, in which Centro has five times its usual cases from week 304, and Bajo a fifth. */
function districts(weekCount = 312) {
  const lines = ["district,date,cases"];
  for (const [index, [name, factor]] of [["<b>Alto</b>", 1], ["Bajo", 0.2], ["Centro", 5]].entries()) {
    for (let week = 0; week < weekCount; week += 1) {
      const date = new Date(Date.UTC(2018, 0, 7 + 7 * week)).toISOString().slice(0, 10);
      const usual = 60 + 30 * Math.sin(week / 8.3) + ((week * 37 + 5 * index) % 23);
      lines.push(`${name},${date},${Math.round(week < 304 ? usual : factor * usual)}`);
    }
  }
  return lines.join("\n");
}

async function makeBulletin(page, text, name) {
  await open(page);
  await drop(page, text, name);
  await ask(page, "See all the places");
  await ask(page, "Make the bulletin");
  return page.locator("article.bulletin");
}

test("four steps lead from a dropped file to a printed bulletin of two pages", async ({ page }) => {
  await page.addInitScript(() => (window.print = () => (window.printed = true)));
  const bulletin = await makeBulletin(page, existsSync(published) ? readFileSync(published, "utf8") : districts(), "valle.csv");
  await button(page, "Print").click();
  expect(await page.evaluate(() => window.printed)).toBe(true);

  await page.emulateMedia({ media: "print" });
  for (const text of ["Where is it unusual?", "Is it growing?", "What comes next?", "Methods", "Data: valle.csv."]) {
    await expect(bulletin).toContainText(text);
  }
  await expect(bulletin.locator("figure svg")).toHaveCount(2);
  expect(await page.locator("body").innerText()).toBe(await bulletin.innerText());
  const pdf = await page.pdf({ format: "A4" });
  expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(2);
});

test("next week's file keeps the choices and the comment, and the saved file keeps names as text", async ({ page }) => {
  const bulletin = await makeBulletin(page, districts(), "week-52.csv");
  await type(page, "Title", "Northern office");
  await page.getByLabel("Your comments").fill("Beds < 10 & falling");
  await expect(bulletin).toContainText("Northern office");
  await expect(bulletin.locator(".b-subtitle")).toContainText("24 Dec");

  await drop(page, districts(313), "week-53.csv");
  await expect(bulletin.locator(".b-subtitle")).toContainText("31 Dec");
  await expect(bulletin).toContainText("Northern office");
  const saved = (await download(page, button(page, "Save as HTML"))).toString();
  expect(saved).toContain("Beds &lt; 10 &amp; falling");
  expect(saved).toContain("&lt;b&gt;Alto");
  expect(saved).not.toContain("<b>Alto");

  await button(page, "Forget my data").click();
  expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain("Beds");
});

test("a tap opens a place, whose growth, forecast and campaign follow", async ({ page }) => {
  await open(page);
  await drop(page, districts());
  await ask(page, "See all the places");
  const rows = page.locator(".places tbody tr");
  await expect(rows.first()).toContainText("Centro");
  await rows.filter({ hasText: "Bajo" }).click();
  await settled(page);
  expect(query(page)["data.where"]).toContain("Bajo");

  await ask(page, "Is it growing?");
  await drawn(page);
  await ask(page, "What comes next?");
  await drawn(page);
  await expect(page.locator("main")).toContainText("no change");
  await ask(page, "Did it work?");
  await page.getByLabel("First day").fill("2023-11-05");
  await page.keyboard.press("Enter");
  await expect(summary(page)).toContainText("fewer");
  await expect(page.locator("main")).toContainText("not proof");
});
