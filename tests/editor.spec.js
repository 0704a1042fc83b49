// Writing a model: errors in place, drafts, files, and the link that carries it.
import { randomBytes } from "node:crypto";
import { ask, button, choose, download, drawn, expect, isInSight, open, query, r0, reset, setValue, settled, slider, test, writeModel } from "./site.js";

const TEXT = 'title "Mine"\nparam b = 0.75 in 0..2\nstate S = 99\ninfected I = 1\nS => I : b*S*I/100\nI -> : I/4\n';
const editor = (page) => page.getByLabel("The model's text");

test("a model is written, followed, shared and reopened in a fresh profile", async ({ page, browser }) => {
  await open(page);
  await writeModel(page, TEXT);
  await expect(r0(page)).toHaveText("3.00");
  await ask(page, "What are its equations?");
  await expect(page.locator(".equations")).toContainText(/b.S.I100/);
  await ask(page, "How does the model work?");
  await expect(page.getByRole("img", { name: "Diagram of the flows: S → I" })).toBeVisible();
  await ask(page, "How is the model written?");
  await editor(page).press("ControlOrMeta+End");

  await editor(page).pressSequentially("I -> : gama*I");
  await expect(page.locator(".layers .fault")).toHaveText("gama");
  await expect(page.getByRole("alert")).toContainText("line 7, column 8: unknown name gama");
  await editor(page).pressSequentially("\nparam gama = 0.25");
  await expect(r0(page)).toHaveText("1.50");
  await expect(slider(page, "gama")).toBeVisible();

  await button(page, "Share").click();
  const fresh = await (await browser.newContext()).newPage();
  await fresh.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(r0(fresh)).toHaveText("1.50");
  await expect(editor(fresh)).toHaveValue(await editor(page).inputValue());
});

test("an unknown name is added as a slider, with the run beside the text", async ({ page }) => {
  await open(page, "model=sir");
  await writeModel(page, `${TEXT}I -> : delta*I/4`);
  await button(page, "Add delta as a slider").click();
  await expect(r0(page)).toHaveText("1.50");
  for (const part of [page.locator(".editor"), page.locator(".chart"), slider(page, "delta")]) expect(await isInSight(part)).toBe(true);
});

test("drafts outlast a change of model, a new visit and a second edit of the same original", async ({ page }) => {
  await open(page, "model=sir");
  await writeModel(page, TEXT);
  await editor(page).pressSequentially("half a line");
  await choose(page, "A simple outbreak");
  await button(page, "Model").click();
  await expect(editor(page)).toHaveValue(/Kermack/);
  await editor(page).pressSequentially("# more");
  await open(page, "view=model");
  await page.locator(".chooser").click();
  await expect(page.locator(".shelf").first().getByRole("link")).toHaveText([/^A simple outbreak/, /^Mine/]);
  await page.keyboard.press("Escape");
  await page.getByRole("group", { name: /^Mine/ }).getByRole("button", { name: "Open" }).click();
  await expect(editor(page)).toHaveValue(`${TEXT}half a line`);
  await expect(editor(page)).toBeInViewport();
});

test("model files are saved and opened, however they were encoded", async ({ page }) => {
  await open(page, "view=model");
  const pick = (buffer) => page.getByLabel("Open…").setInputFiles({ name: "mine.model", mimeType: "text/plain", buffer });
  await pick(Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}# año`, "utf16le"));
  await expect(r0(page)).toHaveText("3.00");
  expect(String(await download(page, button(page, "Save")))).toBe(`${TEXT}# año`);
  await pick(Buffer.from("# año", "latin1"));
  await expect(page.getByRole("alert")).toContainText("It is not UTF-8 text");
  await expect(editor(page)).toHaveValue(`${TEXT}# año`);
});

test("a scenario too long for a link is offered as a file, which opens whole", async ({ page }) => {
  await open(page);
  await writeModel(page, `${TEXT}# ${randomBytes(8000).toString("hex")}`);
  await slider(page, "b").fill("2");
  await button(page, "Share").click();
  await expect(page.getByRole("alert")).toContainText("part of it could be lost");
  const buffer = await download(page, button(page, "Save a scenario file"));
  await open(page, "view=model");
  await page.getByLabel("Open…").setInputFiles({ name: "mine.denguelab", mimeType: "text/plain", buffer });
  await expect(r0(page)).toHaveText("8.00");
});

test("a figure of a paper opens with its runs laid over each other", async ({ page }) => {
  await open(page, "view=papers");
  await button(page, "Olarte and Muñoz (2021)").click();
  await ask(page, "Are the printed values reproduced?");
  await expect(page.getByRole("row").filter({ hasText: "0.8545" })).toContainText("0.9174");
  await page.getByRole("link", { name: "Figure 5" }).first().click();
  await settled(page);
  await expect(page.locator(".comparison tbody tr")).toHaveCount(5);
  await drawn(page);
  await page.goBack();
  await expect(page.getByRole("link", { name: "Figure 5" }).first()).toBeFocused();
  await page.setViewportSize({ width: 390, height: 800 });
  await expect(page.getByRole("row").filter({ hasText: "0.8545" }).getByRole("cell").nth(1)).toBeVisible();
});

test("a starter typed as equations gives Ross and Macdonald's R₀, and the same once it is written as flows", async ({ page }) => {
  await open(page, "view=model");
  await button(page, "New").click();
  await page.getByRole("dialog").getByRole("listitem").first().getByRole("button").click();
  await expect(editor(page)).toHaveValue(/dx\/dt/);
  const expected = Math.sqrt((0.3 * 0.3 * 0.5 * 0.5 * 2 * 7) / 0.1).toFixed(2);
  await expect(r0(page)).toHaveText(expected);
  await button(page, "Write the model as flows").click();
  await expect(editor(page)).toHaveValue(/=> x/);
  await settled(page);
  await expect(r0(page)).toHaveText(expected);
});

test("one slider scales all the elements of a name, and opens into theirs", async ({ page }) => {
  await open(page, "model=serotypes&days=730");
  await expect(slider(page, "fitness_2")).toHaveCount(0);
  await slider(page, "fitness").fill("1.2");
  await expect(slider(page, "fitness_2")).toBeVisible();
  await expect.poll(() => query(page).fitness_2 / query(page).fitness_1).toBeCloseTo(1.03, 4);
});

const PRINTED = `dS/dt = Λ − (1 − u) λ S − μS,
dI/dt = (1 − u) λ S − (γ + µ) I.
λ = β e^(−μτ) I / N
N = S + I
Λ = 1, μ = 0.001, β = 0.5, γ = 0.199, τ = 0, u = 0.2
S(0) = 990; I(0) = 10`;

test("equations run as a book prints them, and the page shows how it read them", async ({ page }) => {
  await open(page);
  await writeModel(page, PRINTED);
  await expect(r0(page)).toHaveText("2.00");
  await expect(page.getByRole("group", { name: "Flows found in the equations" })).toContainText("(1 - u)*λ*S");
  await expect(page.locator(".notices")).toContainText("μ*τ");
  await editor(page).pressSequentially("\noutput days_ill = 1/gama");
  await expect(page.getByRole("button", { name: /as a slider/ })).toHaveCount(0);
  await button(page, "Change it to γ").click();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("the page asks who the people are where the equations do not show it", async ({ page }) => {
  await open(page);
  await writeModel(page, "x' = a y (1 - x) - x/7\ny' = a x (1 - y) - y/10\na = 0.3, x(0) = 0.01");
  await page.locator(".card", { hasText: "Which compartments are the people?" }).getByRole("button", { name: "y" }).click();
  await expect(editor(page)).toHaveValue(/group "People" : y/);
  await expect(page.getByText("Which compartments are the people?")).toHaveCount(0);
});

async function replace(page, from, to) {
  await editor(page).fill((await editor(page).inputValue()).replaceAll(from, to));
  await settled(page);
}

test("an edit keeps the measures, pins and values, and names what it must drop", async ({ page }) => {
  const kept = { "measure.1": "vaccination", "pin.1": "beta=0.8", "chance.runs": "200" };
  await open(page, `model=sir&view=model&gamma=0.5&vary.name=gamma&${new URLSearchParams(kept)}`);
  await replace(page, "beta = 0.5", "beta = 1");
  await replace(page, "in 0.01..1", "in 0.01..2");
  await expect(r0(page)).toHaveText("2.00");
  await expect.poll(() => query(page)).toMatchObject({ ...kept, gamma: "0.5" });
  await replace(page, "gamma", "g");
  await expect(page.getByText("so they were removed")).toContainText("vary.name");
  await expect(r0(page)).toHaveText("4.00");
  await slider(page, "g").fill("1");
  await button(page, "Restore the original").click();
  await expect(editor(page)).toHaveValue(/param gamma/);
  await expect(r0(page)).toHaveText("2.00");
  await expect.poll(() => query(page)).toMatchObject(kept);
});

test("a draft keeps slider moves, and a reload keeps the last keystrokes", async ({ page }) => {
  await open(page, "view=model");
  await page.getByLabel("Open…").setInputFiles({ name: "mine.model", mimeType: "text/plain", buffer: Buffer.from(TEXT) });
  await expect(r0(page)).toHaveText("3.00");
  await expect(button(page, "Restore the original")).toHaveCount(0);
  await editor(page).press("ControlOrMeta+End");
  await editor(page).pressSequentially("# last");
  await page.reload();
  await expect(editor(page)).toHaveValue(`${TEXT}# last`);
  await slider(page, "b").fill("2");
  await open(page, "view=model");
  await page.getByRole("group", { name: /^Mine/ }).getByRole("button", { name: "Open" }).click();
  await expect(r0(page)).toHaveText("8.00");
});

test("an error goes when its cause does", async ({ page }) => {
  await open(page, "model=sir&view=model");
  await page.getByLabel("Open…").setInputFiles({ name: "mine.model", mimeType: "text/plain", buffer: Buffer.from("# año", "latin1") });
  await setValue(page, "beta", "abc");
  await expect(page.getByRole("alert")).toHaveCount(2);
  await slider(page, "beta").fill("1");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("the slider of a mean keeps the elements in their ratios", async ({ page }) => {
  await open(page);
  await writeModel(page, "index a = 1..2\nb[a] = 0.2, 0.6 in 0..2\nI[a]' = b[a] I[a] (1 - I[a]) - I[a]/4\nI[a](0) = 0.1\ninfected I");
  await slider(page, "b").fill("0.8");
  await expect.poll(() => query(page)).toMatchObject({ b_1: "0.4", b_2: "1.2" });
  await reset(page, "b");
  await expect(r0(page)).toHaveText("2.40");
});
