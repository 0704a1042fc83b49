import { gzipSync } from "node:zlib";
import { drawn, expect, test } from "./site.js";

const BUDGET = 1_050_000;

for (const language of ["en", "es", "pt"]) {
  test(`a first visit in ${language} asks only its own folder, for at most 1,050 KB gzipped`, async ({ page, context, baseURL, request }) => {
    const addresses = [];
    context.on("request", (sent) => addresses.push(sent.url()));
    await page.goto(`./?lang=${language}`);
    await drawn(page);

    expect(addresses.filter((address) => !address.startsWith(baseURL))).toEqual([]);
    expect(addresses.filter((address) => address.endsWith(".wasm"))).toHaveLength(2);
    let total = 0;
    for (const address of addresses) {
      const response = await request.get(address);
      expect(response.ok()).toBe(true);
      total += gzipSync(await response.body()).length;
    }
    expect(total).toBeLessThanOrEqual(BUDGET);
  });
}
