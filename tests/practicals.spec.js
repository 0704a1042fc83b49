// Writing a practical, working through it and marking it.
import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { button, download, drawn, expect, open, r0, serve, setValue, settled, test, valueBox } from "./site.js";

const SAMPLE = await readFile(new URL("../crates/practical/tests/practical-v1.md", import.meta.url), "utf8");
const SHEET = await readFile(new URL("../crates/practical/tests/answers-v1.txt", import.meta.url), "utf8");

const question = (page, number) => page.getByRole("form", { name: new RegExp(` ${number}$`) });
const scenario = (page) => page.frameLocator("dengue-lab iframe");

async function answer(page, number, text) {
  await question(page, number).getByRole("textbox").fill(text);
  await button(question(page, number), "Check").click();
}

async function dropFiles(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

async function openText(page, text) {
  await open(page, "model=sir");
  await dropFiles(page, { "practical.md": text });
  await expect(page).toHaveURL(/practical\.id=link/);
  await settled(page);
}

test("a lecturer writes three questions, a student answers them on a phone, and the sheet is marked", async ({ page, browser }) => {
  await open(page, "model=basic&b=0.4");
  await button(page, "Share").click();
  await button(page, "Add to a practical").click();
  await page.getByLabel("Title of the practical").fill("Bites <b>and</b> R₀");
  await page.getByRole("checkbox", { name: "R₀", exact: true }).uncheck();
  await button(page, "Add the step").click();

  const add = async (text) => {
    await page.getByRole("textbox", { name: "Question", exact: true }).fill(text);
    await button(page, "Add the question").click();
  };
  await page.getByLabel("Answer", { exact: true }).selectOption("The day of the peak");
  await page.getByLabel("Hint after").fill("Look for the top.");
  await add("When is the peak?");
  await button(page, "Choice").click();
  await page.getByLabel("The choices").fill("Water\nMosquitoes");
  await page.getByLabel("The right one").selectOption("Mosquitoes");
  await add("What carries dengue?");
  await button(page, "Move the sliders").click();
  await page.getByLabel("Result", { exact: true }).selectOption("R₀");
  await add("Stop the outbreak.");
  await expect(page.getByRole("status")).toContainText("Questions: 3");
  await button(page, "Share").click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();

  const phone = await browser.newContext({ viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true });
  const student = await phone.newPage();
  await student.goto(link);
  await expect(student.getByRole("heading", { level: 1 })).toHaveText("Bites <b>and</b> R₀");
  await drawn(scenario(student));
  await expect(r0(scenario(student))).toBeHidden();
  await expect(scenario(student).getByRole("slider")).toHaveCount(3);
  await answer(student, 1, "50");
  await expect(question(student, 1)).toContainText("Look for the top.");
  await student.getByRole("radio", { name: "Mosquitoes" }).tap();
  await button(question(student, 2), "Check").tap();
  await setValue(scenario(student), "b", "0.1");
  await expect(button(student, "Reset the sliders")).toBeEnabled();
  await button(student, "Check the sliders").tap();
  await expect(student.getByTestId("score")).toHaveText("Right answers: 2 of 3");
  await button(student, "Reset the sliders").tap();
  await expect(valueBox(scenario(student), "b")).toHaveValue("0.4");
  expect(await student.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await student.reload();
  await expect(question(student, 1).getByRole("textbox")).toHaveValue("50");
  await button(student, "Finish").tap();
  await expect(student.getByTestId("score")).toHaveText("Right answers: 2 of 3");
  await student.getByLabel("Your name").fill("=Ana");
  const sheet = String(await download(student, button(student, "Save my answers")));
  await phone.close();

  await dropFiles(page, { "ana.txt": sheet, "cut.txt": sheet.slice(0, -9), "other.txt": SHEET });
  await expect(page.getByRole("alert")).toHaveText([/cut\.txt.*cut off/, /other\.txt.*another practical/]);
  const [, row] = String(await download(page, button(page, "Save as CSV"))).split("\r\n");
  expect(row).toMatch(/^"'=Ana",2,3,0,1,1,3,\d+,"ana.txt",""$/);
});

test("a prediction comes before its scenario, and cannot be changed after it @firefox", async ({ page }) => {
  await open(page, "practical.id=first-outbreak&practical.step=4&practical.seed=1");
  await expect(page.locator("dengue-lab, form")).toHaveCount(1);
  await page.getByRole("radio", { name: "Yes" }).check();
  await button(page, "Save my prediction").click();
  await expect(page.getByRole("radio", { name: "No," })).toBeDisabled();
  await expect(page.locator("dengue-lab")).toBeVisible();
  await page.getByText("Was prediction 7 right?").click();
  await expect(page.locator(".review")).toContainText("another answer");
});

test("the opening screen offers the first practical, whose numbers and answers last through a change of language", async ({ page }) => {
  await open(page);
  await page.getByRole("link", { name: "Start with a practical" }).click();
  await button(page, "Next step").click();
  const beta = Number((await page.getByText("In your village").textContent()).match(/β is ([\d.]+)/)[1]);
  // It has more digits than the box will show again.
  await answer(page, 3, `${(36 * beta).toFixed(1)}0000000000001`);
  await expect(question(page, 3)).toContainText("That is right.");
  expect((await new AxeBuilder({ page }).exclude("dengue-lab").analyze()).violations).toEqual([]);
  await page.getByLabel("Language").selectOption("pt");
  await expect(question(page, 3)).toContainText("Está certo.");
  for (let step = 0; step < 3; step += 1) await page.goBack();
  await expect(r0(page)).toHaveText("2.39");
});

test("a stranger's practical runs no script and asks no other host", async ({ page, context, baseURL }) => {
  const addresses = [];
  context.on("request", (sent) => addresses.push(sent.url()));
  const attack = "<img src=x onerror=alert(1)> ![a](http://127.0.0.1:9/a.png) [go](javascript:alert(1))";
  const text = SAMPLE.replace("Prose before", attack).replace("Will it grow?", attack).replace("link: ", "link: http://127.0.0.1:9/?");
  await openText(page, text);
  await page.getByRole("radio").first().check();
  await button(page, "Save my prediction").click();
  await drawn(scenario(page));
  await expect(page.locator("main")).toContainText("<img src=x");
  await expect(page.locator("main img, main a[href^=javascript]")).toHaveCount(0);
  expect(addresses.filter((address) => !address.startsWith(baseURL))).toEqual([]);
});

test("a mistake names its line, and the corrected draft outlasts a reload", async ({ page }) => {
  await openText(page, SAMPLE.replace("within: 0.5", "within: near"));
  await expect(page.getByRole("alert")).toContainText("Line 36:");
  for (const name of ["For the lecturer", "Edit", "Edit a copy", "Go to line 36"]) await button(page, name).click();
  await page.keyboard.type("within: 3");
  await expect(page.getByRole("status")).toContainText("No mistakes");
  await button(page, "Practicals").click();
  await page.reload();
  await page.getByRole("link", { name: "A sample" }).click();
  await expect(page.getByLabel("The practical's text")).toHaveValue(/within: 3\n/);
});

test("a cut-off link and a stray sheet are explained", async ({ page }) => {
  await openText(page, SAMPLE);
  await page.goto(page.url().slice(0, -20));
  await expect(page.getByRole("alert")).toContainText("cut off");
  await open(page, "model=sir");
  await dropFiles(page, { "ana.txt": SHEET });
  await expect(page.getByRole("alert")).toContainText("Open its practical first");
});

test("answers and drafts that version 1 stored still open", async ({ page }) => {
  await page.addInitScript(([text, sheet]) => {
    localStorage.setItem("denguelab.practical.draft-1800000000000", text);
    localStorage.setItem("denguelab.answers.66d6c8d773bed295", sheet);
  }, [SAMPLE, SHEET]);
  await open(page, "practical.id=draft-1800000000000&practical.show=sheet");
  await expect(page.getByLabel("Your name")).toHaveValue("Ana Pérez");
  await expect(page.getByTestId("score")).toHaveText("Right answers: 3 of 4");
});

test("an embed tells its host the score", async ({ page, baseURL }) => {
  const body = `<!doctype html><script src="${baseURL}embed.js"></script><dengue-lab scenario="practical.id=first-outbreak"></dengue-lab>
    <script>addEventListener("score", ({ detail }) => (document.title = JSON.stringify(detail)))</script>`;
  await page.goto((await serve(page, () => ({ body }))).origin);
  await answer(scenario(page), 1, "10");
  await expect(page).toHaveTitle('{"right":1,"answered":1,"total":12}');
  await button(scenario(page), "Next step").click();
  await drawn(scenario(scenario(page)));
});

test("on paper the worksheet has no answers and no buttons, and the key has that seed's answers", async ({ page }) => {
  await open(page, "practical.id=first-outbreak&practical.show=worksheet&practical.seed=1");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".printed-question")).toHaveCount(14);
  await expect(page.locator(".key")).toHaveCount(0);
  await expect(page.getByRole("button")).toHaveCount(0);
  await open(page, "practical.id=first-outbreak&practical.show=key&practical.seed=1");
  await expect(page.locator(".key").nth(4)).toHaveText("2.8 (from 2.744 to 2.856 is right)");
});
