// Times the built site in Chromium and the command, beside their peers, and prints a Markdown table. Nothing here passes or fails.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { createServer } from "http-server";
import { sanJuan } from "../san-juan.js";
import { commandTimes, output, ring } from "./command.js";
import { slowSite, slowVisit } from "./line.js";
import { busiestTask, medians, quantile, request, residentMemory, running, sliderDelays, workerMemory } from "./measure.js";
import { casadiSchedule, dopriScript, hawksByHand, heyokaSerotypes, pycwtCoherence } from "./peers.js";

const filter = process.argv[2] ?? "";
const server = createServer({ root: fileURLToPath(new URL("../../dist", import.meta.url)) });
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const site = `http://127.0.0.1:${server.server.address().port}/`;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM || undefined });

const ms = (time) => `${time.toFixed(time < 20 ? 1 : 0)} ms`;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;

async function visit(page, query = "") {
  await page.goto(`${site}?${query}`);
  await page.locator("canvas").first().waitFor();
  await page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));
}

/** Prints a row, measured in a fresh page. */
async function row(name, target, measure) {
  if (!new RegExp(filter).test(name)) return;
  const context = await browser.newContext({ serviceWorkers: "block", viewport: { width: 1280, height: 800 } });
  const page = await context.newPage();
  await visit(page);
  console.log(`| ${name} | ${target} | ${await measure(page)} |`);
  await context.close();
}

const catalogue = async (page) => (await page.evaluate(() => denguelab.run("models", ""))).models;

/** The slowest of some requests, whose links may depend on the catalogue. */
const slowest = (analysis, links, runs = 3) => async (page) => {
  const times = [];
  for (const link of links(await catalogue(page))) times.push(await request(page, analysis, link, runs));
  return ms(Math.max(...times));
};

console.log(`Chromium ${browser.version()} on ${cpus().length} cores of ${cpus()[0].model}\n\n| Work | Must (goal) | Measured |\n|---|---|---|`);

const HAWKS = "model=hawks&preset=region-iii-seasonal";
await row("`hawks` for 25,000 days, against dopri", "4× (10×)", async (page) => {
  await page.addScriptTag({ content: `${dopriScript()}; window.hawksByHand = ${hawksByHand}` });
  const difference = await page.evaluate(async (link) => {
    const { t, series } = await denguelab.run("simulate", link);
    window.rowTimes = t;
    return Math.max(...window.hawksByHand(t).slice(1).map((theirs, at) => Math.abs(theirs / series.infectious[at + 1] - 1)));
  }, HAWKS);
  const [ours, theirs] = await medians(page, [running("simulate", HAWKS), "hawksByHand(rowTimes)"], 151);
  return `${(theirs / ours).toFixed(1)}×: ${ms(ours)} against ${ms(theirs)}; they differ by at most ${difference.toExponential(0)}`;
});

await row("`serotypes` for 40 years, against heyoka", "0.6× (1×)", async (page) => {
  const link = "model=serotypes&step=7.3";
  const [ours, [theirs, susceptible]] = [await request(page, "simulate", link, 31), heyokaSerotypes()];
  const own = await page.evaluate(async (link) => (await denguelab.run("simulate", link)).series.S[500], link);
  return `${(theirs / ours).toFixed(2)}×: ${ms(ours)} against ${ms(theirs)}; they differ by ${Math.abs(own / susceptible - 1).toExponential(0)}`;
});

await row("Coherence with 300 surrogates on 1,196 points, against 301 in pycwt", "10× (30×)", async (page) => {
  const [ours, one] = [await request(page, "coherence", "data.source=taiwan&data.to=2020-11-22&season=0.5", 5), pycwtCoherence(1196)];
  return `${((301 * one) / ours).toFixed(0)}×: ${ms(ours)} against ${ms(one)} for each`;
});

await row("Slider to new pixels, 95th percentile", "25 ms (16 ms)", async (page) => {
  const results = [];
  for (const { id } of await catalogue(page)) {
    await visit(page, `model=${id}&view=outbreak`);
    results.push([quantile(await sliderDelays(page, 60), 0.95), id]);
  }
  return results.sort((a, b) => b[0] - a[0]).map(([time, id]) => `\`${id}\` ${ms(time)}`).join(", ");
});

await row("Slider of `basic`, with the page's processor slowed four times", "60 ms (33 ms)", async (page) => {
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  return ms(quantile(await sliderDelays(page, 60), 0.95));
});

await row("Seasonal R₀ of `olarte`", "10 ms (2 ms)", async (page) => ms(await request(page, "r0", "model=olarte", 61)));

const line = await slowSite();
const seconds = (time) => `${(time / 1000).toFixed(1)} s`;
const slowVisits = [
  ["first outbreak", "", "4 s (2 s) at 700 KB; first chart in 1 s (0.5 s)"],
  ["first outbreak in Spanish", "lang=es", "the same"],
  ["first outbreak of a link with its own model", `model.edited=1#text=${deflateSync(ring(2)).toString("base64url")}`, ""],
  ["link to the Threshold view", "view=threshold", "5.5 s (4 s)"],
];
for (const [name, query, target] of slowVisits) {
  await row(`Slow line: ${name}`, target, async () => {
    const visits = [];
    for (let again = 0; again < 3; again += 1) visits.push(await slowVisit(browser, line, query));
    const median = (field) => quantile(visits.map((own) => own[field]), 0.5);
    return `${seconds(median("chart"))} at ${(median("bytes") / 1000).toFixed(0)} KB; ${median("preview") ? `first chart in ${seconds(median("preview"))}` : `frame in ${seconds(median("frame"))}`}`;
  });
}
line.stop();

await row("Longest task on the main thread, in opening each view", "50 ms (16 ms)", async (page) => {
  await page.addInitScript(() => {
    window.longTasks = [];
    new PerformanceObserver((list) => window.longTasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  });
  const views = ["", "view=threshold", "view=long-run&long.picture=map", "view=model", "view=data&data.source=taiwan&data.picture=coherence", "measure.1=spraying&chance.runs=20"];
  const found = [];
  for (const query of [...views.map((view) => `${HAWKS}&${view}`), "view=space", "view=data&data.picture=fit&fit.free=b"]) {
    const tries = [];
    for (let again = 0; again < 3; again += 1) {
      // Tracing takes a core, so the clock is read in a visit of its own.
      const busy = await busiestTask(page, () => visit(page, query));
      await visit(page, query);
      tries.push([busy, Math.max(0, ...(await page.evaluate(() => window.longTasks)))]);
    }
    found.push([0, 1].map((clock) => quantile(tries.map((times) => times[clock]), 0.5)));
  }
  const [busy, passed] = [0, 1].map((clock) => Math.max(...found.map((times) => times[clock])));
  return `${ms(busy)} of processor time; ${passed > 0 ? ms(passed) : "under 50 ms"} by the clock`;
});

const scenarios = (models) => models.flatMap(({ id, presets }) => [`model=${id}`, ...presets.map((preset) => `model=${id}&preset=${preset}`)]);
const firstSliders = { basic: "b", sir: "beta", olarte: "m", katri: "lambda_H", "katri-wave": "lambda_H", "katri-serotypes": "lambda_H1", serotypes: "b", wolbachia: "inherited", climate: "warming", aguiar: "phi", vaccine: "by_nine" };
const diagrams = (models) => models.map(({ id }) => `model=${id}&vary.name=${firstSliders[id] ?? "beta_1"}`);
const TAIWAN = "data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08";
await row("Equilibria of every model and preset", "100 ms", slowest("equilibria", scenarios));
await row("Bifurcation diagram of every model", "500 ms", slowest("bifurcation", diagrams));
await row("R₀ as a formula, for every model", "50 ms", slowest("formula", (models) => models.map(({ id }) => `model=${id}`)));
const peaksAndTroughs = (link) => async (page) => {
  await visit(page, `${link}&view=threshold`);
  const times = await page.getByText("Long run", { exact: true }).first().evaluate(async (tab) => {
    const start = performance.now();
    const reached = async (isThere) => {
      while (!isThere()) await new Promise((resolve) => setTimeout(resolve, 20));
      return performance.now() - start;
    };
    tab.click();
    const outline = await reached(() => document.querySelectorAll("[data-card=diagram] canvas").length === 2);
    return [outline, await reached(() => document.querySelector("[data-card=diagram] .job[aria-busy=false]"))];
  });
  return times.map((time) => ms(time)).join(", ");
};
await row("Peaks and troughs of `aguiar`: the first 4 of 64 values, and all", "1 s, 10 s", peaksAndTroughs("model=aguiar&vary.name=phi"));
await row("Peaks and troughs of seasonal `hawks`: the first 4 of 64 values, and all", "all in 8 s (3 s)", peaksAndTroughs(`${HAWKS}&vary.name=beta_1`));
await row("Sobol indices of `basic` for four inputs and 1,024 samples", "", slowest("sensitivity", () => ["sobol.inputs=b,m,L_m,D_h&sobol.samples=1024"]));
await row("Map of `gonzalez`, 100 × 100", "2 s", slowest("map", () => ["model=gonzalez"]));
await row("Default wave of every model that moves", "1 s", slowest("wave", () => ["basic", "olarte", "katri", "katri-wave"].map((id) => `model=${id}`)));
await row("Fit of an outbreak of 52 weeks with no choices, and its what-if", "2 s", slowest("fit", () => [`${TAIWAN}&measure.1=spraying&measure.1.whatif=1`]));
await row("Fit of three parameters of `basic` to 52 weeks, with intervals", "2 s", slowest("fit", () => [`${TAIWAN}&fit.free=b,population,first_cases`]));
await row("The best day of spraying in `basic`", "1 s (0.3 s)", slowest("plan", () => ["measure.1=spraying&days=1095"]));
const withModel = (text) => `model.edited=1#text=${deflateSync(text).toString("base64url")}`;
const TREATMENT = `proportions\nparam beta = 0.8 in 0.2..2\nparam r = 0.9 in 0..3\nstate S = 0.9\ninfected I = 0.1\nstate R = 0
-> S : 0.1\nS => I : beta*S*I\nI -> R : 0.14*I + r*I/(1 + 33.75*I)\nS, I, R -> : 0.1*self`;
await row("Opening an SBML file of 500 species", "2 s", async (page) => {
  const link = withModel(`index p = 1..250\nstate S[p] = 10000\ninfected I[p] = if(p < 2, 10, 0)\nS[p] => I[p] : 0.3*S[p]*I[p]/10000
S[p + 1] => I[p + 1] : 0.01*S[p + 1]*I[p]/10000\nI[p] -> : I[p]/7`);
  const { text } = await page.evaluate((link) => denguelab.run("sbml", link), link);
  // Without our annotations it is read as a stranger's file, whose infected must be inferred.
  const file = text.replaceAll(/<annotation>.*?<\/annotation>/g, "");
  await visit(page);
  const time = await page.evaluate(async (file) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([file], "patches.xml"));
    const start = performance.now();
    window.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    while (!document.querySelector("[data-card=infected]")) await new Promise((resolve) => setTimeout(resolve, 10));
    return performance.now() - start;
  }, file);
  return ms(time);
});
await row("Cycles of `aguiar` up to its torus", "10 s (2 s)", slowest("cycles", () => ["model=aguiar&vary.name=phi&vary.from=0.05&vary.to=0.6"]));
await row("Curves of folds and Hopf points of an SIR with treatment", "2 s (0.3 s)", slowest("boundaries", () => [withModel(TREATMENT)]));
await row("A schedule of 52 weeks for `basic`, against CasADi with IPOPT", "5 s (ahead)", async (page) => {
  const basic = readFileSync(new URL("../../crates/scenario/catalogue/basic.model", import.meta.url), "utf8");
  const link = `days=364&plan.vary=b&plan.least=J&${withModel(`${basic}\ntally J = 0 : new_cases + 1000*(2*b - 1)^2`)}`;
  const ours = await request(page, "plan", link, 5);
  const { least } = await page.evaluate((link) => denguelab.run("plan", link), link);
  const [theirs, theirLeast] = casadiSchedule();
  return `${ms(ours)} against ${ms(theirs)}; the optima are ${least.toFixed(0)} and ${theirLeast.toFixed(0)}`;
});
await row("200 chance runs of `basic`", "2 s", slowest("chance", () => [""]));

/** The time to track San Juan's counts, repeated so many times. The first run also loads and compiles. */
const tracking = (page, model, repeats) =>
  page.evaluate(async ([text, model, repeats]) => {
    const counts = text.trim().split("\n").slice(1).map((line) => line.split(",").at(-1));
    const rows = Array.from({ length: repeats * counts.length }, (_, row) => `${7 * row},${counts[row % counts.length]}`);
    const file = new Blob([`day,cases\n${rows.join("\n")}`]);
    await denguelab.run("models", "");
    const start = performance.now();
    await denguelab.run("track", `model=${model}`, file);
    return performance.now() - start;
  }, [sanJuan, model, repeats]);
await row("Tracking 23 years of weeks with `basic`; with `serotypes`", "3 s; 20 s (1 s; 5 s)", async (page) =>
  `${ms(await tracking(page, "basic", 1))}; ${ms(await tracking(page, "serotypes", 1))}`,
);
await row("Tracking ten times the weeks with `basic`", "12×", async (page) => {
  await tracking(page, "basic", 1);
  const short = await tracking(page, "basic", 1);
  const long = await tracking(page, "basic", 10);
  return `${(long / short).toFixed(1)}×: ${ms(short)} to ${ms(long)}`;
});
await row("A forecast with its record, on 20 years", "2 s (0.5 s)", slowest("forecast", () => ["data.source=taiwan&data.from=2004&data.to=2023"]));
await row("The table of 1,000 places over 10 years, with reading the file", "3 s (1 s)", async (page) => {
  const times = await page.evaluate(async () => {
    const date = (week) => new Date(Date.UTC(2010, 0, 3 + 7 * week)).toISOString().slice(0, 10);
    const line = (_, row) => `Town ${row % 1000},${date(Math.floor(row / 1000))},${row % 97}`;
    const text = `town,date,cases\n${Array.from({ length: 522_000 }, line).join("\n")}`;
    await denguelab.run("models", "");
    const times = [];
    for (let again = 0; again < 3; again += 1) {
      const file = new Blob([text, "\n".repeat(again)]);
      const start = performance.now();
      await denguelab.run("places", "", file);
      times.push(performance.now() - start);
    }
    return times;
  });
  return ms(quantile(times, 0.5));
});

/** The time and memory of reading a file of so many rows, in one of three shapes. */
async function reading(page, rows, shape) {
  await visit(page);
  const time = await page.evaluate(async ([rows, shape]) => {
    const date = (day) => new Date(Date.UTC(2000, 0, 2 + day)).toISOString().slice(0, 10);
    const [link, head, line] = [
      ["", "id,onset,sex,age,town", (row) => `${row},${date((row * 7919) % 5000)},${"MF"[row % 2]},${row % 90},Town ${row % 500}`],
      ["data.where=town:*", "town,date,cases", (row) => `Town ${row % 1000},${date(7 * Math.floor(row / 1000))},${row % 97}`],
      ["data.column=cases", "day,cases", (row) => `${row},${row % 97}`],
    ][shape];
    const file = new Blob([`${head}\n`, Array.from({ length: rows }, (_, row) => line(row)).join("\n")]);
    await denguelab.run("models", "");
    const start = performance.now();
    await denguelab.run("data", link, file);
    return performance.now() - start;
  }, [rows, shape]);
  return [time, await workerMemory(page)];
}

await row("Reading a million rows, in the slowest of three shapes", "3 s", async (page) =>
  ms(Math.max((await reading(page, 1e6, 0))[0], (await reading(page, 1e6, 1))[0], (await reading(page, 1e6, 2))[0])),
);

/** A job and one ten times its size, each in a fresh worker. */
const tenfold = (measure) => async (page) => {
  const [small, large] = [await measure(page, 1), await measure(page, 10)];
  return `${ms(small[0])} to ${ms(large[0])}; ${megabytes(small[1])} to ${megabytes(large[1])}`;
};
const simulating = (link) => async (page, size) => {
  await visit(page);
  return [await request(page, "simulate", link(size), 5), await workerMemory(page)];
};

/** A ring of towns with four compartments each. */
function towns(count) {
  const town = (at) => `state S${at} = 10000\ninfected E${at} = 0\ninfected I${at} = ${1 + (at % 5)}\nstate R${at} = 0
    S${at} => E${at} : (0.3*I${at} + 0.02*I${(at + 1) % count})*S${at}/10000\nE${at} -> I${at} : E${at}/5\nI${at} -> R${at} : I${at}/7`;
  return `model.edited=1#text=${deflateSync(Array.from({ length: count }, (_, at) => town(at)).join("\n")).toString("base64url")}`;
}

await row("Growth: `hawks` from 25,000 to 250,000 days, and its rows", "10×", tenfold(simulating((size) => `${HAWKS}&step=12.5&days=${25000 * size}`)));
await row("Growth: a file from 100,000 to a million cases", "10×", tenfold((page, size) => reading(page, 1e5 * size, 0)));
await row("Growth: a model from 20 to 200 compartments", "10×", tenfold(simulating((size) => towns(5 * size))));

function weatherFile(years, firstYear = 1900) {
  const line = (_, day) => {
    const date = new Date(Date.UTC(firstYear, 0, 1 + day)).toISOString().slice(0, 10);
    return `${date},${(27 + 1.7 * Math.cos(day / 58.13) + Math.sin(day * day)).toFixed(1)},${Math.max(0, 20 * Math.sin(day ** 3) - 5).toFixed(1)}`;
  };
  return `date,TAVG,PRCP\n${Array.from({ length: 366 * years }, line).join("\n")}`;
}

/** The times of a run under so many years of daily weather, with the reading of its file. */
const underWeather = (page, years) =>
  page.evaluate(async ([years, weather]) => {
    const [file, times] = [new Blob([weather]), []];
    for (let again = 0; again < 15; again += 1) {
      const start = performance.now();
      await denguelab.run("simulate", `model=climate&weather.T=TAVG&weather.rain=PRCP&days=${365 * years}`, undefined, undefined, file);
      times.push(performance.now() - start);
    }
    return times;
  }, [years, weatherFile(years)]);

await row("`climate` under 20 years of daily weather, with reading the file; and under 200", "100 ms; 10×", async (page) =>
  [ms(quantile(await underWeather(page, 20), 0.5)), ms(quantile(await underWeather(page, 200), 0.5))].join("; "),
);

await row("Fit of one parameter of `climate` to its own cases, under 20 years of weather", "2 s (0.5 s)", async (page) =>
  ms(await page.evaluate(async (weather) => {
    const link = "model=climate&weather.T=TAVG&weather.rain=PRCP";
    const { weekly_cases: weekly } = await denguelab.run("outbreak", `${link}&m=2&days=7280`, undefined, undefined, weather);
    const date = (week) => new Date(Date.UTC(2000, 0, 1 + 7 * week)).toISOString().slice(0, 10);
    const line = (count, week) => `${date(week)},${Math.round(count * (1 + 0.14 * Math.sin(week * week)))}`;
    const cases = `date,cases\n${weekly.map(line).join("\n")}`;
    const start = performance.now();
    await denguelab.run("fit", `${link}&fit.free=m`, cases, undefined, weather);
    return performance.now() - start;
  }, weatherFile(21, 2000))),
);

await row("Memory of the page and its workers, in a visit to every question", "400 MB", async (page) => {
  await visit(page, "data.source=taiwan&data.from=2015&data.to=2019");
  const sizes = [];
  for (const tab of await page.locator(".tabs button").all()) {
    await tab.click();
    for (let index = 0; index < (await page.locator(".questions button").count()); index += 1) {
      await page.locator(".questions button").nth(index).click();
      await page.waitForTimeout(300);
      await page.waitForFunction(() => !document.querySelector("[aria-busy=true]"), null, { timeout: 120_000 });
      sizes.push(await residentMemory(browser));
    }
  }
  return `${megabytes(sizes.at(-1))} after ${sizes.length} questions, and at most ${megabytes(Math.max(...sizes))}`;
});

const ratio = ([first, second]) => `${(Math.max(first, second) / Math.min(first, second)).toFixed(first > second ? 2 : 1)}×: ${ms(first)} to ${ms(second)}`;
const folder = mkdtempSync(join(tmpdir(), "denguelab-"));

/** A file of a model's own weekly infections, with counts that scatter by a tenth. */
function ownCases(model) {
  const { series } = JSON.parse(output(["simulate", "days=364&step=7&b=0.45&i0=20", "--model", "-"], model));
  const healthy = (week) => Object.keys(series).filter((name) => /^S\d/.test(name)).reduce((sum, name) => sum + series[name][week], 0);
  const row = (_, week) => `${7 * week},${Math.max(0, Math.round((healthy(week) - healthy(week + 1)) * (1 + 0.14 * Math.sin(week * week))))}`;
  const file = join(folder, `${model.length}.csv`);
  writeFileSync(file, `day,cases\n${Array.from({ length: 52 }, row).join("\n")}`);
  return file;
}

const sobol = (samples) => () => ["sensitivity", `sobol.inputs=b,m&sobol.samples=${samples}`];
const patchJobs = [
  ["chance", "20× (10×)", () => ["chance", "chance.runs=40"]],
  ["Sobol indices", "20× (10×)", sobol(64)],
  ["Sobol indices, with a `min` of the state", "20× (10×)", sobol(16), { biting: (k) => `min(Z${k}, 1e6)` }],
  ["Sobol indices, with seasons", "20× (10×)", sobol(16), { hatching: () => "1 + 0.3*cos(2*pi*t/365)" }],
  ["Sobol indices, with unlike seasons in each patch", "20× (10×)", sobol(16), { hatching: (k) => `${1 + 0.2 * Math.sin(k * k)}*(1 + 0.3*cos(2*pi*t/365 + ${1 + Math.cos(k ** 3)}))` }],
  ["fit of an outbreak", "20× (10×)", () => ["fit", TAIWAN]],
  ["fit of two parameters to the model's own cases", "20× (10×)", (model) => ["fit", "fit.free=b,i0", "--data", ownCases(model)]],
  ["bifurcation diagram", "40× (10×)", () => ["bifurcation", "vary.name=b"]],
];
for (const [name, target, parts, variant] of patchJobs) {
  const commands = () => [ring(2, variant), ring(20, variant)].map((model) => [[...parts(model), "--model", "-", "--cores", "1"], model]);
  await row(`Command, from 14 to 140 compartments: ${name}`, target, () => ratio(commandTimes("processor", commands(), 9)));
}
rmSync(folder, { recursive: true });

const pooledJobs = [
  ["map of `gonzalez`", "map", "model=gonzalez"],
  ["Sobol indices", "sensitivity", "sobol.inputs=b,m&sobol.samples=1024"],
  ["200 chance runs", "chance", ""],
  ["300 surrogates", "coherence", "data.source=taiwan&data.to=2020-11-22&season=0.5"],
];
for (const [name, ...parts] of pooledJobs) {
  // A moment at which the neighbours leave both cores alone is rare.
  await row(`Command, from one core to two: ${name}`, "1.7× (2×)", () => ratio(commandTimes("clock", ["1", "2"].map((cores) => [[...parts, "--cores", cores]]), 60)));
}

await browser.close();
server.close();
