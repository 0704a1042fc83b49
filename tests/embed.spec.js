// The site inside other people's pages.
import { button, drawn, expect, isInSight, open, r0, serve, settled, slider, test } from "./site.js";

async function host(page, body) {
  const { origin } = await serve(page, () => ({ body: `<!doctype html><meta charset="utf-8"><title>Course</title>${body}` }));
  await page.goto(origin);
}

test("the dialog's code shows what was chosen, on another origin, and leaves the host's history alone", async ({ page }) => {
  await open(page, "model=sir&beta=1");
  await button(page, "Share").click();
  await button(page, "Embed in a page").click();
  await page.getByRole("checkbox", { name: /Recovery rate/ }).click();
  await expect(page.frameLocator("iframe").locator("input[type=range]")).toHaveCount(2);
  await host(page, await page.getByLabel("Embed code").inputValue());

  const [frame, entries] = [page.frameLocator("iframe"), await page.evaluate(() => history.length)];
  await expect(r0(frame)).toHaveText("4.00");
  await expect(frame.locator("header, nav, input[name=gamma]")).toHaveCount(0);
  await slider(frame, "beta").fill("2");
  await expect(r0(frame)).toHaveText("8.00");
  await expect(frame.getByRole("link")).toHaveAttribute("href", "?model=sir&beta=2");
  expect(await page.evaluate(() => history.length)).toBe(entries);
});

test("several elements size themselves, take values and report results, and heed no one else", async ({ page, baseURL }) => {
  await host(page, `<script src="${baseURL}embed.js"></script><dengue-lab id="a" scenario="model=sir" sliders=""></dengue-lab>
    <dengue-lab id="b" scenario="model=sir&gamma=1" sliders="beta,gamma,S,I,R,days" lang="es"></dengue-lab><script>a.set({ beta: 1 })</script>`);
  const results = (id) => page.evaluate((id) => document.getElementById(id).results, id);
  await expect.poll(() => results("a")).toMatchObject({ r0: 4, values: { beta: 1, gamma: 0.25 }, errors: [] });
  await expect.poll(() => results("b")).toMatchObject({ r0: 0.5 });
  for (const frame of page.frames().slice(1)) {
    await expect.poll(() => frame.evaluate(() => Math.abs(innerHeight - document.body.offsetHeight))).toBeLessThan(2);
  }

  const [first, second] = page.frames().slice(1);
  await first.evaluate(() => {
    parent.postMessage({ denguelab: 1, type: "results", results: { r0: "<b>" } }, "*");
    postMessage({ denguelab: 1, type: "set", values: { beta: 2 } }, "*");
  });
  await page.evaluate(() => {
    postMessage({ denguelab: 1, type: "results", results: { ...document.getElementById("a").results, r0: 9 } }, "*");
    const frame = document.getElementById("a").shadowRoot.firstChild.contentWindow;
    for (const values of [null, [2], { beta: {} }, "beta=2"]) frame.postMessage({ denguelab: 1, type: "set", values }, "*");
    document.getElementById("b").set({ betta: 1 });
  });
  await expect(second.getByRole("alert")).toContainText("betta=1");
  await expect.poll(async () => (await results("b")).errors).toHaveLength(1);
  expect((await results("a")).r0).toBe(4);
});

test("it runs in a sandbox that refuses storage, history and the clipboard", async ({ page, baseURL }) => {
  await page.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("Refused", "SecurityError");
    };
    Object.defineProperty(window, "localStorage", { get: refuse });
    Object.defineProperty(navigator, "clipboard", { get: refuse });
    Object.assign(history, { pushState: refuse, replaceState: refuse });
  });
  const frame = (query) => `<iframe sandbox="allow-scripts allow-same-origin" width="900" height="700" src="${baseURL}?model=sir&embed=1&${query}"></iframe>`;
  await host(page, frame("") + frame("view=model") + frame("view=model&model.picture=equations"));
  const [outbreak, model, equations] = [0, 1, 2].map((index) => page.frameLocator("iframe").nth(index));
  await slider(outbreak, "beta").fill("1");
  await expect(r0(outbreak)).toHaveText("4.00");
  await drawn(outbreak);
  await model.getByLabel("The model's text").pressSequentially("# ");
  await expect(model.getByRole("alert")).toContainText("does not let the page keep drafts");
  await button(equations, "Copy as LaTeX").click();
  await expect(equations.getByLabel("Text to copy")).toHaveValue(/\\frac\{d I\}\{d t\} &= \\frac\{\\beta\\,S\\,I\}\{N\} - \\gamma\\,I/);
});

test("a frame that cannot run it shows a link", async ({ context, baseURL }) => {
  const page = await context.newPage();
  await host(page, ["", "allow-scripts"].map((allowed) => `<iframe sandbox="${allowed}" src="${baseURL}?model=sir&embed=1"></iframe>`).join(""));
  for (const index of [0, 1]) await expect(page.frameLocator("iframe").nth(index).getByRole("link", { name: "Dengue Lab" })).toBeVisible();
});

for (const [file, verdict] of [["lesson", "790 of 1,000 people fall ill."], ["lesson-es", /^790 de 1000/], ["lesson-pt", /^790 de 1.000/]]) {
  test(`the example ${file} has three working embeds`, async ({ page }) => {
    await page.goto(`${file}.html`);
    await expect(page.locator("output")).toHaveText(verdict);
    for (const index of [0, 1, 2]) await drawn(page.frameLocator("iframe").nth(index));
  });
}

test("an embed with pins shows its sliders within the height that its code gives", async ({ page }) => {
  await open(page, `model=sir&${[1, 2, 3, 4, 5].map((pin) => `pin.${pin}=beta%3D0.${pin}5`).join("&")}`);
  await button(page, "Share").click();
  await button(page, "Embed in a page").click();
  await host(page, await page.getByLabel("Embed code").inputValue());
  await expect(page.frameLocator("iframe").locator(".comparison tbody tr")).toHaveCount(6);
  expect(await isInSight(slider(page.frameLocator("iframe"), "S"))).toBe(true);
});

test("an embed takes its look from its code", async ({ page }) => {
  for (const [colorScheme, theme, isDark] of [["dark", "", false], ["light", "&embed.theme=dark", true], ["dark", "&embed.theme=auto", true]]) {
    await page.emulateMedia({ colorScheme });
    await open(page, `embed=1${theme}`);
    await expect(page.locator("body")).toHaveCSS("background-color", isDark ? "rgb(14, 19, 25)" : "rgb(243, 245, 247)");
  }
});

test("a measure's strength is one of an embed's sliders", async ({ page }) => {
  await open(page, "measure.1=vaccination");
  await button(page, "Share").click();
  await button(page, "Embed in a page").click();
  await host(page, await page.getByLabel("Embed code").inputValue());
  const frame = page.frameLocator("iframe");
  await frame.getByRole("slider", { name: "Vaccination: Proportion vaccinated" }).fill("80");
  await expect(frame.getByRole("link")).toHaveAttribute("href", /measure.1.share=0.8/);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 } });
  const scenarios = [
    "model=basic",
    "model=sir&lang=pt",
    "model=hawks&preset=region-iii-seasonal",
    "immune=0.5&lang=es",
    "measure.1=spraying&measure.2=vaccination",
    "compare.name=b&compare.values=0.3_0.5_0.7",
    "chance.runs=20",
    "view=threshold",
    "view=long-run&model=hawks",
    "view=space",
  ];
  for (const scenario of scenarios) {
    test(`the copied code holds a chart and every slider: ${scenario}`, async ({ page }) => {
      await open(page, scenario);
      await page.locator("button.share").click();
      await page.locator("dialog .either button").nth(1).click();
      await host(page, await page.locator("dialog textarea").first().inputValue());
      const frame = page.frameLocator("iframe");
      await settled(frame);
      const sliders = await frame.locator(".sliders input[type=range]").all();
      expect(sliders.length).toBeGreaterThan(0);
      for (const part of [frame.locator(".chart").first(), ...sliders]) await expect.poll(() => isInSight(part)).toBe(true);
    });
  }
});
