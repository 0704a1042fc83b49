// Compiled models and the pool of workers change how long an answer takes, and nothing else.
import { expect, open, test, withText } from "./site.js";

/** A page whose workers run some code before their own. */
async function pageWith(browser, prelude) {
  const context = await browser.newContext();
  await context.route("**/worker-loader.js", async (route) => route.fulfill({ contentType: "text/javascript", body: `${prelude};\n${await (await route.fetch()).text()}` }));
  const page = await context.newPage();
  await open(page, "model=sir");
  return page;
}

const answers = (page, requests) => page.evaluate(async (requests) => JSON.stringify(await Promise.all(requests.map((request) => denguelab.run(...request)))), requests);
const cores = (count) => `Object.defineProperty(navigator, "hardwareConcurrency", { value: ${count} }); self.hired = 0;
  self.Worker = new Proxy(Worker, { construct: (Real, parts) => ((self.hired += 1), new Real(...parts)) })`;
// With one core no helper is hired, however slow the machine. A helper would run without the prelude, and be the newest worker.
const COUNTING = `${cores(1)}; self.compiled = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (Real, parts) => ((self.compiled += 1), new Real(...parts)) });
  WebAssembly.Table.prototype.grow = new Proxy(WebAssembly.Table.prototype.grow, { apply: (grow, table, parts) => (self.places = grow.apply(table, parts)) })`;
const FORBIDDING = `${cores(1)}; WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new EvalError(); } })`;
const counts = (page) => page.workers().at(-1).evaluate(() => ({ compiled: self.compiled, places: self.places, memory: self.denguelabWorker.memory.buffer.byteLength }));

test("compiled code gives the interpreter's answers to the bit, and is not missed where it is forbidden", async ({ browser }) => {
  const [compiling, forbidden] = [await pageWith(browser, COUNTING), await pageWith(browser, FORBIDDING)];
  const { models } = await compiling.evaluate(() => denguelab.run("models"));
  const requests = models.flatMap(({ id }) => [["simulate", `model=${id}&days=3000&step=30`], ["equilibria", `model=${id}`]]);
  requests.push(["chance", "chance.runs=3&season=0.5"], ["simulate", "model=sir&beta=2e6&gamma=1e6"]);
  expect(await answers(compiling, requests)).toBe(await answers(forbidden, requests));
  expect((await counts(compiling)).compiled).toBeGreaterThan(2 * models.length);
});

test("a change of parameter compiles nothing, and a thousand edits leak nothing", async ({ browser }) => {
  const page = await pageWith(browser, COUNTING);
  const slide = (values) => answers(page, values.flatMap((b) => [["simulate", `b=${b}&step=100`], ["r0", `b=${b}&season=0.5`]]));
  await slide([0.5]);
  const before = await counts(page);
  await slide([0, 0.1, 0.25, 0.9]);
  expect((await counts(page)).compiled).toBe(before.compiled);

  const edit = (from, count) => answers(page, Array.from({ length: count }, (_, at) => ["simulate", `step=100&${withText(`state x = 1\nx -> : x/${from + at}`)}`]));
  await edit(100, 50);
  const warm = await counts(page);
  await edit(200, 1000);
  const after = await counts(page);
  expect(after.compiled).toBeGreaterThanOrEqual(warm.compiled + 1000);
  expect([after.places, after.memory]).toEqual([warm.places, warm.memory]);
});

test("answers are the same with no helpers, with three, and with helpers that fail", async ({ browser }) => {
  const requests = [
    ["chance", "chance.runs=300&step=50"],
    ["map", "model=gonzalez"],
    ["sensitivity", "sobol.inputs=b,m&sobol.samples=512"],
    ["coherence", "data.source=taiwan&data.to=2008-01-01&season=0.5"],
  ];
  const [alone, pooled] = [await pageWith(browser, cores(1)), await pageWith(browser, cores(3))];
  const expected = await answers(alone, requests);
  expect((await answers(pooled, requests)) === expected).toBe(true);
  expect(await Promise.all(pooled.workers().map((worker) => worker.evaluate(() => self.hired)))).toContain(3);
  expect((await answers(await pageWith(browser, `${cores(3)}; self.Worker = undefined`), requests)) === expected).toBe(true);
});
