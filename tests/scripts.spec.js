// Every model's exported scripts and equations, run by Python, R and LaTeX themselves.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { expect, open, test, withText } from "./site.js";

const CATALOGUE = readdirSync(new URL("../crates/scenario/catalogue", import.meta.url)).filter((file) => file.endsWith(".model"));

/** Daily weather whose temperature lands on whole tenths, among them the very ones at which a rate switches. */
function weather(days) {
  const row = (day) => {
    const date = new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10);
    return [date, day % 7 === 3 ? 13.35 : (16 + 4 * Math.sin(day)).toFixed(1), (3 + 3 * Math.cos(1.7 * day)).toFixed(1)].join(",");
  };
  return ["date,temperature (°C),rain (mm)", ...Array.from({ length: days }, (_, day) => row(day))].join("\n");
}

const DELAYED = `curve rain = 0: 0, 10: 10, 20: 0 unit "mm/day"\ncurve wet = scale*rain(t - 1)\nscale = 2 + sin(t)\nlag = 3.5\nx' = wet(t - lag) + rain(t - 14) - x`;

const SCENARIOS = [
  ...CATALOGUE.map((file) => [file, `model=${file.replace(".model", "")}&days=400&step=20`]),
  ["real weather", "model=climate&days=60&step=5&weather.T=temperature (°C)&weather.rain=rain (mm)", weather(90)],
  ["a measure that repeats", "model=wolbachia&days=60&step=5&measure.1=release&measure.2=breeding_sites&measure.2.on=7&measure.2.for=3&measure.2.every=10"],
  ["a schedule", "model=sir&days=60&step=5&measure.1=set&measure.1.of=beta&measure.1.values=0.1_0.9_0.3&measure.1.on=4&measure.1.for=30&measure.2=distancing"],
  ["delayed curves", `days=40&step=2&${withText(DELAYED)}`],
  ["delayed weather", `days=40&step=2&weather.rain=rain (mm)&weather.start=2020-01-10&${withText(DELAYED)}`, weather(90)],
];

for (const [name, link, weatherFile] of SCENARIOS) {
  test(`the exports of ${name} run, and agree with the page`, async ({ page }, testInfo) => {
    await open(page, "model=sir");
    const ask = (analysis) => page.evaluate((request) => denguelab.run(...request), weatherFile ? [analysis, link, undefined, undefined, weatherFile] : [analysis, link]);
    mkdirSync(testInfo.outputDir, { recursive: true });
    const execute = (program, flags, file, text) => {
      writeFileSync(testInfo.outputPath(file), text);
      return String(execFileSync(program, [...flags, file], { cwd: testInfo.outputDir }));
    };

    const { t, series } = await ask("simulate");
    for (const [analysis, program] of [["python", process.env.PYTHON], ["rscript", "Rscript"]]) {
      const [names, ...table] = execute(program, [], analysis, (await ask(analysis)).text).trim().split(/\r?\n/).map((line) => line.split(","));
      expect([names, table.length]).toEqual([["t", ...Object.keys(series)], t.length]);
      const errors = [t, ...Object.values(series)].flatMap((values, column) => values.map((value, row) => Math.abs(table[row][column] - value) / (Math.abs(value) + 1e-12)));
      expect(errors.filter((error) => !(error < 1e-4)), analysis).toEqual([]);
    }

    const article = `\\documentclass{article}\\usepackage{amsmath}\\begin{document}\\[${(await ask("latex")).text}\\]\\end{document}`;
    expect(execute("pdflatex", ["-interaction=nonstopmode", "-halt-on-error"], "model.tex", article)).not.toContain("Overfull \\hbox");
  });
}
