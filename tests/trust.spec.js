// The page says what the command says, and its exports keep the notes.
import { button, download, expect, open, r0, setValue, summary, test, withText } from "./site.js";

const ONE_OFF = "period 365\nparam beta = 0.5 in 0..2\nstate S = 990\ninfected I = 10\nS => I : beta*if(t > 14, 1, 0.3)*S*I/1000\nI -> : I/4";

test("with most people immune, both numbers show and the verdict follows the run", async ({ page }) => {
  await open(page, "immune=90%25");
  await expect(r0(page)).toHaveText("2.39");
  await expect(page.getByTestId("at-start")).toHaveText("0.76");
  await expect(page.locator(".verdict")).toContainText("cannot grow into an outbreak");
  await expect(page.locator(".meaning")).toContainText("S starts at 10,000");
  await setValue(page, "immune", "0%");
  await expect(page.getByTestId("at-start")).toHaveCount(0);
});

test("a caveat is said once in the page, and in every export", async ({ page }) => {
  await open(page, `view=threshold&${withText(ONE_OFF)}`);
  await expect(page.getByText("held as they are on day 0").filter({ visible: true })).toHaveCount(1);
  await button(page, "Export").click();
  for (const control of [button(page, "SVG").first(), button(page, "CSV").first(), button(page, "CSV").last()]) {
    expect(String(await download(page, control))).toContain("held as they are on day 0");
  }
});

test("cases that are only put off are called so", async ({ page }) => {
  await open(page, "immune=0.5&measure.1=spraying");
  await expect(page.getByText("Cases delayed")).toBeVisible();
  await expect(page.getByText("there are 145 more with the measures")).toBeVisible();
});

test("a plateau levels off, and a failure names the value at fault first", async ({ page }) => {
  await open(page, withText("state S = 990\ninfected I = 10\nS => I : S*I/2000\nI -> S : I/4"));
  await expect(summary(page)).toContainText("stays almost constant");
  await open(page, "immune=50");
  await expect(page.locator(".notice.error").first()).toHaveText(/^immune is 50, outside its range/);
});
