import { defineConfig } from "@playwright/test";

const port = Number(process.env.DENGUELAB_TEST_PORT ?? 8731);

export default defineConfig({
  testDir: ".",
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: {
    // The project's root is served, so every test also shows that the site works from a sub-folder.
    baseURL: `http://127.0.0.1:${port}/dist/`,
    serviceWorkers: "block",
    viewport: { width: 1280, height: 800 },
  },
  projects: [
    { name: "chromium", use: { launchOptions: { executablePath: process.env.CHROMIUM || undefined } } },
    {
      name: "firefox",
      grep: /@firefox/,
      // A Firefox that is not Playwright's own is driven through WebDriver BiDi. Playwright is held at 1.64,
      // since later ones send a command that Debian's Firefox lacks.
      use: { browserName: "firefox", channel: process.env.FIREFOX && "moz-firefox", launchOptions: { executablePath: process.env.FIREFOX } },
    },
  ],
  webServer: {
    command: `node_modules/.bin/http-server .. -a 127.0.0.1 -p ${port} --silent`,
    url: `http://127.0.0.1:${port}/dist/`,
  },
});
