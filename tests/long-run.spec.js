// The Long run view and the sensitivity cards, each opened from a link.
import { ask, button, drawn, expect, open, query, r0, settled, slider, summary, test, type, unfold } from "./site.js";

const picture = (name, rest) => `view=long-run&long.picture=${name}&${rest}`;

async function clickAt(page, across, down) {
  const canvas = page.locator("canvas").first();
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: across * width, y: down * height } });
}

test("equilibria come with verdicts, eigenvalues and invasion numbers @firefox", async ({ page }) => {
  await open(page, picture("equilibria", "model=gonzalez&preset=fig-12"));
  await expect(summary(page)).toContainText("There are 3 equilibria. Only “Both strains” is stable");
  await expect(page.getByRole("row", { name: /Invasion number of strain 2/ })).toHaveText(/0\.85\s*2\.05\s*–/);
  await expect(page.getByText("The search is numerical, and stability is local")).toBeVisible();
  await drawn(page);
  await open(page, picture("equilibria", "model=sir"));
  await expect(summary(page)).toContainText("a whole line of equilibria, with S anywhere from 0 to 1,000. It attracts nearby runs where S is below 500");
});

test("the diagram locates its points, against the parameter or R₀", async ({ page }) => {
  await open(page, picture("diagram", "model=hawks"));
  await expect(page.getByRole("row", { name: /Transcritical/ })).toContainText("0.3403225");
  const before = await drawn(page);
  await page.locator(".either").getByRole("button", { name: "R₀" }).click();
  await expect(page.locator("canvas")).toHaveAttribute("aria-label", /against R₀ of strain 1/);
  expect(await drawn(page)).not.toBe(before);
});

test("a click on the map loads that scenario", async ({ page }) => {
  await open(page, picture("map", "model=katri-serotypes"));
  await expect(page.locator(".legend")).toHaveText(/No disease.*Strain 1 alone.*Strain 2 alone.*Both strains.*R₀ = 1/);
  await drawn(page);
  await clickAt(page, 0.2, 0.8);
  await expect(r0(page)).toHaveText(/^0\./);
  expect(Number(query(page).lambda_H1)).toBeCloseTo(0.32, 1);
});

test("a click on the map over R₁ and R₂ gives the strains those numbers", async ({ page }) => {
  await open(page, picture("map", "model=hawks&map.axes=r0"));
  await expect(page.locator(".legend")).toContainText("R₁ = R₂");
  await page.locator("canvas").press("End");
  await page.locator("canvas").press("Enter");
  await expect(page.locator(".tag")).toHaveText(["Strain 1: 3.98", /Strain 2: (1\.98|2\.02)/]);
});

test("a click in the phase plane starts a trajectory, which travels in the link", async ({ page }) => {
  await open(page, picture("phase", "model=katri-wave"));
  await expect(page.locator(".legend")).toHaveText(/No change in Infected adults.*No change in Infected/);
  const before = await drawn(page);
  await clickAt(page, 0.8, 0.7);
  await expect(page.locator(".legend")).toContainText("Added runs");
  await page.reload();
  await settled(page);
  await expect.poll(() => drawn(page)).not.toBe(before);
  await button(page, "Clear the added runs").click();
  await expect.poll(() => drawn(page)).toBe(before);
});

test("seasons can be switched on, and give orbits and the peaks of long runs", async ({ page }) => {
  await open(page, picture("seasons", "long.periods=40&vary.name=season"));
  await button(page, /^Add seasons with .* = 0.5/).click();
  await expect(page.getByRole("row", { name: /No disease/ })).toContainText("Unstable");
  await drawn(page, 0);
  await unfold(page, "What long runs really do");
  await expect(page.locator("[data-card=diagram] .legend").first()).toContainText("Cycles", { timeout: 60_000 });
  await drawn(page, 1);
});

test("past the Hopf point the diagram shows cycles and chaos, and a click loads one", async ({ page }) => {
  test.slow();
  await page.goto("./?model=aguiar&view=long-run&vary.name=phi&vary.from=0&vary.to=0.9&phi=0.3");
  await expect(page.locator("[data-card=present]")).toContainText("a cycle, with a period of 21.7 years", { timeout: 60_000 });
  await expect(page.locator(".legend").first()).toHaveText(/Steady state.*Cycles.*Chaos/, { timeout: 60_000 });
  await clickAt(page, 0.8, 0.5);
  await expect.poll(() => Number(query(page).phi)).toBeGreaterThan(0.65);
  await expect(page.locator("[data-card=present]")).toContainText("a small difference doubles in about", { timeout: 60_000 });
});

test("R₀ leads as a formula, whose factors light up their arrows @firefox", async ({ page }) => {
  await open(page, "model=sir&view=threshold&threshold.picture=formula");
  await expect(page.locator(".first .formula").first()).toHaveText(/R0=βγ=2\.00/);
  await page.locator(".factor", { hasText: "The days spent as “Infectious”" }).hover();
  await expect(page.locator(".flows .lit")).toHaveText("I → R");
  await page.locator(".factor").last().focus();
  await expect(page.locator(".flows .lit")).toHaveText("S → I");
  await open(page, "view=papers&paper.id=hawks&paper.show=formula");
  await expect(page.locator(".formula")).toHaveCount(2);
});

test("Sobol indices are computed on request, over ranges that can be set", async ({ page }) => {
  await open(page, "model=sir&view=threshold");
  await ask(page, "Which parameters matter most?");
  await expect(page.locator("[data-card=elasticities]")).toContainText("A 1% increase in β raises R₀ by 1%");
  await button(page, "Compute Sobol indices").click();
  const card = page.locator("[data-card=sobol]");
  await expect(card).toContainText("From 256 samples");
  await expect(card.locator("canvas")).toHaveCount(3);
  await type(page, "Highest β", "2");
  await button(page, "Omit I").click();
  expect(query(page)).toMatchObject({ "sobol.inputs": "beta,gamma,S", "sobol.to.beta": "2" });
});

test("a long job shows progress, leaves the sliders free and can be cancelled", async ({ page }) => {
  await page.goto("./?model=hawks&view=threshold&sobol.inputs=alpha_1,delta&sobol.samples=4096");
  const card = page.locator("[data-card=sobol]");
  await expect(card.getByRole("progressbar")).toBeVisible();
  await slider(page, "beta_1").fill("0.75");
  await expect(r0(page)).toHaveText("1.48");
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
  await card.getByRole("button", { name: "Cancel" }).click();
  await expect(card.getByRole("alert")).toContainText("cancelled");
});

test("Katri's bounds are drawn beside the seasonal and averaged curves", async ({ page }) => {
  await open(page, "model=katri&preset=fig-3.12&view=threshold");
  await expect(page.locator(".legend").first()).toHaveText(/Seasonal R₀.*Averaged R₀.*lower bound.*upper bound/);
});
