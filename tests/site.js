// What the browser tests share.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { deflateSync } from "node:zlib";
import { test as base, expect } from "@playwright/test";

export { expect };

/** Every test fails if its page throws. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },
});

export async function settled(page) {
  await expect(page.locator("main")).toBeVisible();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

export async function open(page, query = "") {
  await page.goto(`./?${query}`);
  await settled(page);
}

export const r0 = (page) => page.getByTestId("r0");
export const summary = (page) => page.getByTestId("summary");
export const slider = (page, name) => page.locator(`input[type=range][name="${name}"]`);
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const query = (page) => Object.fromEntries(new URL(page.url()).searchParams);

async function enter(box, text) {
  // In Firefox only real keys make a box's `change` follow.
  await box.clear();
  await box.pressSequentially(text);
  await box.press("Enter");
}

export const type = (page, label, text) => enter(page.getByLabel(label, { exact: true }), text);

/** The box beside the slider of a parameter. */
export const valueBox = (page, name) => page.locator(`[data-name="${name}"] .box`);
export const setValue = (page, name, text) => enter(valueBox(page, name), text);
export const reset = (page, name) => page.locator(`[data-name="${name}"] .reset`).click();

export const unfold = (page, title) => page.locator("summary", { hasText: title }).click();

/** Goes to another question of the open tab. */
export async function ask(page, question) {
  await button(page, question).click();
  await settled(page);
}

/** A canvas's count of coloured pixels, which axes and labels are not, and a digest of them all. */
export function ink(canvas) {
  return canvas.evaluate((element) => {
    const { data } = element.getContext("2d").getImageData(0, 0, element.width, element.height);
    let [coloured, digest] = [0, 0];
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue, opacity] = data.subarray(at, at + 4);
      coloured += Number(opacity > 128 && Math.max(red, green, blue) - Math.min(red, green, blue) > 60);
      digest = (digest * 31 + (opacity > 128 ? red : 0)) % 1_000_000_007;
    }
    return { coloured, digest };
  });
}

/** Waits until a chart has lines on it, and gives its digest. */
export async function drawn(page, index = 0) {
  const canvas = page.locator("canvas").nth(index);
  await expect.poll(async () => (await ink(canvas)).coloured).toBeGreaterThan(150);
  return (await ink(canvas)).digest;
}

export async function writeModel(page, text) {
  await button(page, "Model").click();
  await page.getByLabel("The model's text").fill(text);
  await settled(page);
}

/** The bytes of the file that a press saves. */
export async function download(page, control) {
  const [file] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFile(await file.path());
}

/** The end of a link that carries a model's text. */
export const withText = (text) => `model.edited=1#text=${deflateSync(text).toString("base64url")}`;

/** Serves what `answer` gives for a path, on an origin of its own, until the test's page closes. */
export async function serve(page, answer) {
  const server = createServer(async (request, response) => {
    const { type = "text/html", body } = await answer(new URL(request.url, "http://host").pathname);
    response.writeHead(body === undefined ? 404 : 200, { "content-type": type }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => server.close().closeAllConnections();
  page.on("close", stop);
  return { origin: `http://127.0.0.1:${server.address().port}`, stop };
}

/** Searches the gallery, and opens the first item of this name. */
export async function choose(page, name) {
  await page.locator(".chooser").click();
  await page.getByRole("dialog").getByRole("searchbox").fill(name);
  await page.getByRole("dialog").getByRole("link", { name }).first().click();
  await settled(page);
}

/** Whether all of an element is on the screen, with nothing over its top or its foot. */
export const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { left, width, top, bottom } = element.getBoundingClientRect();
    return [top + 1, bottom - 1].every((y) => element.contains(document.elementFromPoint(left + width / 2, y)));
  });

export async function dropFile(page, text, name) {
  const dataTransfer = await page.evaluateHandle(
    ([text, name]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [text, name],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Drops a file of cases on the page. */
export async function drop(page, text, name = "cases.csv") {
  await dropFile(page, text, name);
  await expect(page.locator(".opener").filter({ hasText: name }).first()).toBeVisible();
  await settled(page);
}

/** Waits until the browser has stored so many files, which it does in the background. */
export async function stored(page, count = 1) {
  const held = async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    if (!(await indexedDB.databases()).some(({ name }) => name === "denguelab-files")) return 0;
    const database = await done(indexedDB.open("denguelab-files"));
    return done(database.transaction("files").objectStore("files").count());
  };
  await expect.poll(() => page.evaluate(held)).toBeGreaterThanOrEqual(count);
}
