// Bad input gets a message that names its cause, and loses nothing.
import { button, drawn, expect, open, query, r0, reset, setValue, settled, slider, test, writeModel } from "./site.js";

const alert = (page) => page.getByRole("alert");

test("a faulty link shows no picture, quotes its faults and offers the rest", async ({ page }) => {
  await open(page, "model=sir&bta=1&gamma=0.1&S=10,000&days=1e9");
  await expect(alert(page)).toHaveText(/bta=1.*Did you mean beta\?.*S=10,000.*ambiguous.*days=1e9.*limit/);
  await expect(page.locator("canvas")).toHaveCount(0);
  await button(page, "Open the rest").click();
  await expect(r0(page)).toHaveText("5.00");
  expect(query(page)).toEqual({ model: "sir", gamma: "0.1" });
});

test("a value that is no number is refused beside its box", async ({ page }) => {
  await open(page, "model=sir");
  await setValue(page, "beta", "fast");
  await expect(page.locator("[data-name=beta]").getByRole("alert")).toContainText("fast: this is not a number");
  expect(query(page)).toEqual({ model: "sir" });
  await setValue(page, "beta", "5");
  await expect(r0(page)).toHaveText("20.00");
  await expect(page.locator("[data-name=beta]").getByRole("alert")).toHaveText(/^β is 5, outside its usual range/);
});

test("after a division by zero the last good picture stays", async ({ page }) => {
  await open(page);
  const good = await drawn(page);
  await setValue(page, "D_h", "0");
  await expect(page.locator(".notices").getByRole("alert")).toContainText("a division by zero in I/D_h");
  expect(await drawn(page)).toBe(good);
  await reset(page, "D_h");
  await expect(alert(page)).toHaveCount(0);
});

test("a faulty model lists all its errors and keeps its text through a reload", async ({ page }) => {
  const text = `param gamma = 1\nstate X = ${"(".repeat(500)}1${")".repeat(500)}\nX -> : gama*X`;
  await open(page, "model=sir");
  await writeModel(page, text);
  await page.reload();
  await expect(alert(page)).toHaveText(/line 2, column 112: .*nested deeper.*line 3, column 8: .*did you mean gamma\?/);
  await expect(page.getByLabel("The model's text")).toHaveValue(text);
  await button(page, "Restore the original").click();
  await expect(r0(page)).toHaveText("2.00");
});

test("a blow-up says when, a negative compartment is named, and a model without R₀ says why", async ({ page }) => {
  await open(page, "model=sir");
  await writeModel(page, "param a = 0\nstate X = 1\nstate Y = 10\n-> X : a*X^2\nY -> : 1");
  await button(page, "Threshold").click();
  await expect(alert(page)).toContainText("no compartment is declared infected");
  await button(page, "See the outbreak instead").click();
  await expect(alert(page)).toContainText("Y goes negative on day 10.");
  const good = await drawn(page);
  await slider(page, "a").fill("0.25");
  await expect(alert(page)).toContainText("blows up near day 4");
  expect(await drawn(page)).toBe(good);
});

const deaths = {
  crashes: () => (self.onmessage = () => { throw new Error("crash"); }),
  "stops without a word": () => void setTimeout(() => self.close()),
};
for (const [how, die] of Object.entries(deaths)) {
  test(`a worker that ${how} is replaced`, async ({ context }) => {
    const page = await context.newPage();
    await open(page, "model=sir&gamma=0.1");
    await page.workers()[0].evaluate(die);
    await slider(page, "beta").fill("1");
    await expect(r0(page)).toHaveText("10.00");
    await expect(alert(page)).toHaveCount(0);
  });
}

test("a worker that cannot load is reported, and can be tried again", async ({ page, context }) => {
  await context.route("**/worker/main_bg.wasm", (route) => route.fulfill({ status: 404 }));
  await open(page, "model=sir&beta=1");
  await expect(alert(page)).toContainText("could not be loaded");
  await context.unrouteAll();
  await button(page, "Try again").click();
  await expect(r0(page)).toHaveText("4.00");
});

test("a long run can be cancelled, and gives way to a newer one", async ({ page }) => {
  await open(page, "model=sir");
  const spinning = Array.from({ length: 30 }, (_, i) => `state X${i} = 1\nstate Y${i} = 0\n-> X${i} : w*Y${i}\n-> Y${i} : -w*X${i}`);
  await writeModel(page, `param w = 0\n${spinning.join("\n")}\ninfected I = 1\n=> I : I\nI -> : 2*I`);
  await button(page, "Outbreak").click();
  await setValue(page, "w", "1e5");
  await button(page, "Cancel").click();
  await expect(alert(page)).toContainText("cancelled");
  await button(page, "Try again").click();
  await expect(button(page, "Cancel")).toBeVisible();
  await setValue(page, "w", "0");
  await settled(page);
  await expect(r0(page)).toHaveText("0.50");
  await expect(alert(page)).toHaveCount(0);
});
