// What leaves the page as a file or as code.
import { execFileSync } from "node:child_process";
import { ask, button, download, expect, open, settled, test, withText } from "./site.js";

const exported = (page, name, format) => download(page, page.getByRole("dialog").getByRole("group", { name }).first().getByRole("button", { name: format }));
const rows = (csv) => String(csv).trim().split(/\r?\n/).map((line) => line.split(","));

/** The text and the kinds of element in an SVG, as the browser parses it. */
const parsed = (page, svg) =>
  page.evaluate((svg) => {
    const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    return { text: root.textContent, tags: [...new Set([...root.querySelectorAll("*")].map((element) => element.localName))] };
  }, String(svg));

test("a chart is exported with its title, key and axes, and with its numbers", async ({ page }) => {
  await open(page, "model=sir&chart.show=S");
  await button(page, "Export").click();
  const { text } = await parsed(page, await exported(page, "People", "SVG"));
  for (const words of ["Infection peaks on day 18", "A simple outbreak (SIR) · R₀ = 2.00", "Source: Dengue Lab", "/dist/?model=sir&chart.show=S", "Infectious", "Susceptible", "Time (days)", "1,000"]) expect(text).toContain(words);
  const png = await exported(page, "People", "PNG");
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["PNG", 2400, 1350]);
  expect(rows(await exported(page, "People", "CSV")).slice(0, 2)).toEqual([['"Time (days)"', '"Infectious"', '"Susceptible"'], ["0", "10", "990"]]);
});

test("a chart of data is credited to the data, and not to the model", async ({ page }) => {
  await open(page, "view=data&data.picture=power");
  await button(page, "Export").click();
  await expect(page.getByRole("dialog").getByRole("listitem").getByRole("group").first()).toHaveAccessibleName("Wavelet power");
  const { text } = await parsed(page, await exported(page, "Wavelet power", "SVG"));
  expect([text.includes("Philippines"), text.includes("R₀")]).toEqual([true, false]);
});

test("the flow diagram is exported from the Outbreak view", async ({ page }) => {
  await open(page, "model=sir");
  await ask(page, "How does the model work?");
  await expect(page.getByText("The simplest epidemic model")).toBeVisible();
  await button(page, "Export").click();
  const { text } = await parsed(page, await exported(page, "Compartments and flows", "SVG"));
  for (const words of ["Susceptible", "Recovered", "Kermack"]) expect(text).toContain(words);
});

test("every chart and table of a view is listed", async ({ page }) => {
  await open(page, "model=sir&view=threshold&threshold.picture=formula");
  const [charts, tables] = [await page.locator("canvas").count(), await page.locator("table, .tiles").count()];
  await button(page, "Export").click();
  await expect(button(page, "SVG")).toHaveCount(charts + (await page.locator("svg.flows").count()));
  await expect(button(page, "CSV")).toHaveCount(charts + tables);
  expect(rows(await exported(page, "FV⁻¹", "CSV"))[1]).toEqual(['"I"', "2"]);
});

const AWKWARD = `param lambda = 0.3\nparam β = 2\nstate np = 10\ninfected if_ = 1\nlet flow = later^2/β\nlet later = -1 - sin(t)/(2*β)
  np => if_ : lambda*np*if_/(np + if_)*flow\nif_ -> : if(t < 7, 0.1, 0.3)*if_ - -min(1, 2)^-1*0\noutput _x = 1 - (np - if_)\ndays 30`;

// It divides by zero on day 0, and has a name that the encoding of Windows lacks.
const SINGULAR = "state Σ = 1\nlet z = 0\n-> Σ : exp(-5/t) + exp(-1/max(0, t - 2)) + exp(-1/if(t < 3, 0, 1)) + exp(-t - 1/z)\ndays 9";

const CURVES = "top = 3\ncurve a = 5: 1, 9: top, 20: 2\ncurve curve = 2: 1, 3.5: 4 steps repeats\ncurve c = 1: 1, 4: 2 repeats\nperiod 7\nstate x = 1\n-> x : a*curve - c*x\ndays 30";

for (const link of [withText(CURVES), "model=hawks&preset=region-iii-seasonal", "measure.1=spraying&measure.2=vaccination&measure.2.number=9e4&measure.2.when=I", withText(AWKWARD), withText(SINGULAR)]) {
  test(`the exported Python agrees with the page: ${link.slice(0, 40)}`, async ({ page }) => {
    await open(page, link);
    await button(page, "Export").click();
    const input = await exported(page, "This scenario", "Python");
    const [names, ...table] = rows(execFileSync(process.env.PYTHON, ["-"], { input, env: { ...process.env, PYTHONIOENCODING: "cp1252" }, maxBuffer: 1e8 }));
    const { t, series } = await page.evaluate(() => denguelab.run("simulate"));
    expect(names).toEqual(["t", ...Object.keys(series)]);
    const errors = [t, ...Object.values(series)].flatMap((values, column) => values.map((value, row) => Math.abs(table[row][column] - value) / (Math.abs(value) + 1e-60)));
    expect(errors.filter((error) => !(error < 1e-4))).toEqual([]);
  });
}

test("markup in a title, a label or a column's name stays text", async ({ page }) => {
  const hostile = "=<img src=x onerror=alert(1)>'&";
  const text = `title "${hostile}\\""\nparam b = 1 "${hostile}"\nstate S = 9 "${hostile}"\ninfected I = 1 unit "${hostile}" "${hostile}"\ngroup "${hostile}" : S, I\nS => I : b*S*I/9\nI -> : I/2`;
  await open(page, `view=model&model.picture=diagram&${withText(text)}`);
  await expect(page.locator(".flows .band")).toHaveText(hostile);
  await expect(page.locator("main img")).toHaveCount(0);

  await button(page, "Share").click();
  await button(page, "Embed in a page").click();
  const code = await page.getByLabel("Embed code").inputValue();
  const elements = await page.evaluate((code) => [...new DOMParser().parseFromString(code, "text/html").body.querySelectorAll("*")].map((own) => [own.localName, own.title]), code);
  expect(elements).toEqual([["iframe", `${hostile}"`]]);
  await page.keyboard.press("Escape");

  await button(page, "Data").click();
  await page.getByLabel("Open a file…").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(`day,${hostile}\n1,5\n2,9\n3,4`) });
  await ask(page, "Does the model match?");
  await expect(page.locator(".legend")).toContainText(hostile);
  await settled(page);
  await expect(page.locator("main img")).toHaveCount(0);
  await button(page, "Export").click();
  const svg = await parsed(page, await exported(page, /against/, "SVG"));
  expect(svg.text.split(hostile)).toHaveLength(4);
  expect(svg.tags.toSorted()).toEqual(["a", "g", "path", "polygon", "polyline", "rect", "text", "title"]);
  for (const name of [/against/, "Preview"]) expect(String(await exported(page, name, "CSV"))).toContain(`"'${hostile}"`);
});
