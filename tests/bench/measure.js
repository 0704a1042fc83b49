// Ways of timing the site. Each takes a Playwright page.

import { execFileSync } from "node:child_process";

const RUNS = 9;

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** The median milliseconds of each of some expressions in the page. They take turns, so a busy machine slows them alike. */
export async function medians(page, expressions, runs = RUNS) {
  const rounds = await page.evaluate(`(async () => {
    const rounds = [];
    for (let run = 0; run < ${runs + Math.ceil(runs / 3)}; run += 1) {
      const marks = [performance.now()];
      ${expressions.map((expression) => `await ${expression}; marks.push(performance.now());`).join("\n")}
      rounds.push(marks);
    }
    return rounds;
  })()`);
  return expressions.map((_, at) => quantile(rounds.slice(-runs).map((marks) => marks[at + 1] - marks[at]), 0.5));
}

export const running = (analysis, link) => `denguelab.run(...${JSON.stringify([analysis, link])})`;
export const request = async (page, analysis, link, runs) => (await medians(page, [running(analysis, link)], runs))[0];

/** The milliseconds from each of some moves of the first slider until the first chart has been painted anew. */
export function sliderDelays(page, moves) {
  return page.evaluate(async (moves) => {
    const [slider, canvas] = [".side > .control input[type=range]", "canvas"].map((selector) => document.querySelector(selector));
    const [start, delays] = [Number(slider.value), []];
    for (let move = 1; move <= moves; move += 1) {
      await new Promise((resolve) => setTimeout(resolve, 30));
      // Each drawing sets the canvas's width. Reading a pixel then makes the browser finish painting.
      const painted = new Promise((resolve) => {
        const observer = new MutationObserver(() => resolve(observer.disconnect()));
        observer.observe(canvas, { attributeFilter: ["width"] });
      });
      const began = performance.now();
      slider.value = start + (((move % 20) + 1) * (slider.max - slider.min)) / 100;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await painted;
      canvas.getContext("2d").getImageData(0, 0, 1, 1);
      delays.push(performance.now() - began);
    }
    return delays;
  }, moves);
}

/** The bytes that the newest worker's WebAssembly memory has grown to. */
export const workerMemory = (page) => page.workers().at(-1).evaluate(() => self.denguelabWorker.memory.buffer.byteLength);

/** The resident bytes of the largest of the browser's renderers, which holds the page and its workers. */
export async function residentMemory(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const ids = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
  const kibibytes = execFileSync("ps", ["-o", "rss=", "-p", ids.join(",")], { encoding: "utf8" }).trim().split(/\s+/);
  return 1024 * Math.max(...kibibytes.map(Number));
}

/** The most milliseconds of processor time that a task of the page took during an action. */
export async function busiestTask(page, action) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await action();
  const events = JSON.parse(await browser.stopTracing()).traceEvents;
  const threads = events.filter((event) => event.args?.name === "CrRendererMain").map((event) => event.tid);
  const tasks = events.filter((event) => event.name === "RunTask" && threads.includes(event.tid));
  return tasks.reduce((most, task) => Math.max(most, task.tdur ?? 0), 0) / 1000;
}
