// Drives the console in Chromium, which is found on PATH or named by CHROMIUM.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { PATIENCE_MS } from "./server.js";

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  return process.env.CHROMIUM ?? candidates.find(existsSync);
}

export const launch = (...args) => chromium.launch({ executablePath: findChromium(), args });

export async function signIn(page, { name = "admin", password }) {
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
  await page.getByRole("region", { name: "Queue" }).waitFor();
}

/**
 * Keeps a browser for the file's tests, and returns a function that opens a signed-in console. A
 * script error, a breach of the page's policy or a request to another origin fails the test.
 */
export function useBrowser(...args) {
  let browser;
  before(async () => (browser = await launch(...args)));
  after(() => browser.close());

  return async function openConsole(
    test,
    server,
    user = { password: server.password },
    options = {},
  ) {
    const context = await browser.newContext({
      viewport: { width: 1280, height: 720 },
      ...options,
    });
    const page = await context.newPage();
    const faults = [];
    const { url } = server;

    context.setDefaultTimeout(PATIENCE_MS / 2);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "console",
      (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()),
    );
    page.on("request", (request) => {
      const known = [url, "blob:", "data:", ...(options.otherOrigins ?? [])];
      if (!known.some((origin) => request.url().startsWith(origin))) faults.push(request.url());
    });
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });

    await page.goto(server.url);
    await signIn(page, user);
    return page;
  };
}

export const queueOf = (page) => page.getByRole("region", { name: "Queue" });
export const incidentOf = (page) => page.getByRole("region", { name: "Incident" });
export const rowOf = (page, text) => queueOf(page).locator(".row", { hasText: text });
