// Files as a user drops them: real bytes, several at once, and by mistake.
import { readFileSync } from "node:fs";
import { button, drop, expect, open, query, settled, test } from "./site.js";

const days = (heading, value) => [heading, ...Array.from({ length: 28 }, (_, day) => `2024-02-${String(day + 1).padStart(2, "0")},${value(day)}`)].join("\n");
const NORTH = days("date,cases", () => 2);
const SOUTH = days("date,cases", (day) => 3 + 2 * (day % 2));
const WEATHER = days("date,temp (°C)", (day) => 25 + (day % 3));
const WORKBOOK = readFileSync(new URL("weeks-by-year.xlsx", import.meta.url));

const reading = (page) => page.locator(".card").filter({ hasText: "How the data were read" });
const box = (page, slot) => page.locator(`.opener[data-slot="${slot}"]`);

async function dropAll(page, files, target = "main") {
  const dataTransfer = await page.evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
  );
  await page.dispatchEvent(target, "drop", { dataTransfer });
}

test("a workbook of cases is cases, even when it is dropped on the Model view", async ({ page }) => {
  await open(page, "model=sir&view=model");
  await dropAll(page, { "weeks.xlsx": WORKBOOK });
  await expect(reading(page)).toContainText("which add up to 514");
  expect(query(page)).toMatchObject({ model: "sir", "data.file": "weeks.xlsx" });
});

test("on the Model view, a text file is a table or a model by what it holds", async ({ page }) => {
  await open(page, "model=sir&view=model");
  await dropAll(page, { "mine.txt": "param beta = 0.5\nstate S = 1\ninfected I = 0.01\nS => I : beta*S*I\nI -> : I/4" });
  await expect(page.getByLabel("The model's text")).toHaveValue(/I -> : I\/4/);
  await dropAll(page, { "north.txt": NORTH });
  await expect(reading(page)).toContainText("has 28 values");
});

test("a model that cannot be opened says so, though a table was dropped with it", async ({ page }) => {
  await open(page);
  await dropAll(page, { "broken.model": Buffer.from([0xff, 0xfe, 0xc3, 0x28, 0xff]), "north.csv": NORTH });
  await expect(reading(page)).toContainText("has 28 values");
  await expect(page.getByRole("alert")).toContainText("broken.model");
});

test("the box is obeyed, and a file can be read as the other kind", async ({ page }) => {
  await open(page, "model=climate&view=data");
  await dropAll(page, { "station.csv": WEATHER }, '.opener[data-slot="0"]');
  await expect(box(page, 0)).toContainText("station.csv");
  await button(page, "Read as weather").click();
  await expect(box(page, 2)).toContainText("station.csv");
  await button(page, "Read as cases").click();
  await expect(reading(page)).toContainText("has 28 values");
});

test("Back returns to the file that the earlier link was made for", async ({ page }) => {
  await open(page, "view=data");
  await drop(page, NORTH, "north.csv");
  await drop(page, SOUTH, "south.csv");
  await expect(reading(page)).toContainText("which add up to 112");
  await page.goBack();
  await expect(reading(page)).toContainText("which add up to 56");
});

test("a link names its file, and warns when another is opened", async ({ page }) => {
  await open(page, "view=data&data.source=file&data.file=north.csv");
  await expect(page.getByRole("alert")).toContainText("north.csv");
  await drop(page, SOUTH, "south.csv");
  await expect(page.getByText(/was made for north.csv, but south.csv is open/)).toBeVisible();
});

test("a file that holds no table leaves the open one alone", async ({ page }) => {
  await open(page, "view=data");
  await drop(page, NORTH, "north.csv");
  await dropAll(page, { "report.pdf": Buffer.from("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n<< /Length 4 >>\nstream\n\0\x01\x02\x9c\nendstream\n", "latin1") });
  await expect(page.getByRole("alert")).toContainText("report.pdf cannot be opened");
  await expect(reading(page)).toContainText("which add up to 56");
});

test("files that are dropped together are all opened, and the weather is forgotten alone", async ({ page }) => {
  await open(page, "model=climate");
  await dropAll(page, { "north.csv": NORTH, "station.csv": WEATHER });
  await expect(box(page, 2)).toContainText("station.csv");
  await button(page, "Forget the weather").click();
  await settled(page);
  await expect(box(page, 0)).toContainText("north.csv");
  await expect(box(page, 2)).not.toContainText("station.csv");
});
