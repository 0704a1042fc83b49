// `denguelab.run` in the page, against the independent results of reference.json.
import { readFileSync } from "node:fs";
import { expect, open, test } from "./site.js";

const reference = JSON.parse(readFileSync(new URL("../crates/scenario/tests/reference.json", import.meta.url)));
const run = (page, analysis, link) => page.evaluate((request) => denguelab.run(...request), [analysis, link]);

/** The paths at which `actual` is not within a relative tolerance of `expected`. */
function misses(actual, expected, tolerance, path) {
  if (expected !== null && typeof expected === "object") {
    return Object.keys(expected).flatMap((key) => misses(actual[key], expected[key], tolerance, `${path} ${key}`));
  }
  const isClose = typeof actual === "number" && Math.abs(actual - expected) <= tolerance * Math.abs(expected);
  return actual === expected || isClose ? [] : [`${path}: ${actual} is not ${expected}`];
}

test("every reference R₀ and threshold holds in the browser @firefox", async ({ page }) => {
  await open(page);
  for (const { link, r0 } of reference.scenarios) expect(misses(await run(page, "r0", link), r0, 1e-6, link)).toEqual([]);
  for (const { link, value } of reference.thresholds) expect(misses(await run(page, "threshold", link), { value }, 1e-6, link)).toEqual([]);
});

test("every reference run holds in the browser", async ({ page }) => {
  const divisor = (a, b) => (b === 0 ? a : divisor(b, a % b));
  await open(page);
  for (const { link, simulate } of reference.scenarios) {
    const step = simulate.t.reduce(divisor);
    const { series } = await run(page, "simulate", `${link}&step=${step}`);
    for (const [name, values] of Object.entries(simulate.series)) {
      const actual = simulate.t.map((t, row) => (values[row] === null ? null : series[name][t / step]));
      expect(misses(actual, values, 1e-4, `${link} ${name}`)).toEqual([]);
    }
  }
});

test("calls made at once, before the page has loaded, are all answered with plain objects", async ({ page }) => {
  await page.goto("./", { waitUntil: "domcontentloaded" });
  const answers = await page.evaluate(async () => {
    const results = await Promise.all([1, 2, 3].map((beta) => denguelab.run("r0", `model=sir&beta=${beta}`)));
    return results.map((result) => [result.r0, Object.getPrototypeOf(result.strains) === Object.prototype]);
  });
  expect(answers).toEqual([[4, true], [8, true], [12, true]]);
});

test("a faulty request is rejected with its cause", async ({ page }) => {
  await open(page);
  await expect(run(page, "r0", "model=sir&beta=x")).rejects.toThrow("`beta=x`");
  await expect(run(page, "simulat", "")).rejects.toThrow("Did you mean `simulate`?");
});
