// What a modelling paper needs: the derivation, cycles, curves of bifurcations, figures and the manuscript.
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { button, expect, open, r0, test, unfold, writeModel } from "./site.js";

const card = (page, id) => page.locator(`[data-card=${id}]`);

const TREATMENT = `proportions
param beta = 0.8 in 0.2..2
param r = 0.9 in 0..3
state S = 0.9
infected I = 0.1
-> S : 0.1
S => I : beta*S*I
I -> : 0.24*I + r*I/(1 + 33.75*I)
S -> : 0.1*S`;

async function saved(page, trigger) {
  const download = page.waitForEvent("download", { timeout: 90_000 });
  await trigger.click();
  return (await download).path();
}

test("equations as printed become a zip whose document compiles, and whose link opens them again", async ({ page }, testInfo) => {
  test.slow();
  await open(page);
  await writeModel(page, await readFile(new URL("as-printed.model", import.meta.url), "utf8"));
  await expect(r0(page)).toHaveText("1.25");
  await button(page, "Export").click();
  const zip = await saved(page, button(page, "The whole analysis (zip)"));

  const cwd = testInfo.outputPath("paper");
  execFileSync(process.env.PYTHON, ["-m", "zipfile", "-e", zip, cwd]);
  const log = String(execFileSync("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"], { cwd }));
  expect(log).not.toContain("Overfull \\hbox");
  const text = await readFile(`${cwd}/paper.tex`, "utf8");
  for (const part of ["Parameters.", "figure-1-flows", "next-generation matrix", "positive root", "It is forward", "-prcc"]) expect(text).toContain(part);

  await page.goto("about:blank");
  await page.goto((await readFile(`${cwd}/link.txt`, "utf8")).trim());
  await expect(r0(page)).toHaveText("1.25");
});

test("a journal's figure is grey, has no title, and states its resolution", async ({ page }) => {
  await open(page);
  await button(page, "Export").click();
  await button(page, "Journal, one column").click();
  const svg = await readFile(await saved(page, button(page, "SVG").first()), "utf8");
  expect(svg).toContain("width='85.0mm'");
  expect(svg).not.toMatch(/<title|#d55e00|Source:/);
  const png = await readFile(await saved(page, button(page, "PNG").first()));
  const pixelsAMetre = png.readUInt32BE(png.indexOf("pHYs") + 4);
  expect(pixelsAMetre * 0.0254).toBeGreaterThan(300);
  expect(png.readUInt32BE(16) / pixelsAMetre).toBeCloseTo(0.085, 3);
});

test("the derivation is under the formula", async ({ page }) => {
  await open(page, "view=threshold&threshold.picture=formula");
  await unfold(page, "The derivation, for a paper");
  await expect(card(page, "derivation").locator("mtable")).toHaveCount(3);
  await expect(card(page, "derivation")).toContainText("At an endemic equilibrium");
});

test("cycles are drawn on the diagram, and curves of bifurcations on the map", async ({ page }) => {
  await open(page);
  await writeModel(page, TREATMENT);
  await button(page, "Long run").click();
  await expect(card(page, "diagram")).toContainText("is backward");
  await button(page, "Follow the cycles").click();
  await expect(card(page, "diagram")).toContainText("Cycle, unstable");
  await expect(card(page, "diagram")).toContainText("homoclinic");

  await button(page, "Where does infection persist?").click();
  await button(page, "Add the curves of folds and Hopf points").click();
  await expect(card(page, "map").getByRole("row", { name: /Bogdanov–Takens/ })).toContainText("0.675");
});
