// Every view, in both themes, at the smallest size that the console supports.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { incidentOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, call, circle, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";

const openConsole = useBrowser();

/** A theme changes nothing but colours, so the other rules are asked only once. */
const RULES = { light: {}, dark: { runOnly: ["color-contrast", "link-in-text-block"] } };

async function assertFollows(rules, page, view) {
  const options = { ...rules, resultTypes: ["violations"] };

  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const violations = await page.evaluate(
    async (how) => (await window.axe.run(how)).violations,
    options,
  );
  const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");

  assert.deepEqual(
    grave.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    [],
    view,
  );
  assert.ok(
    await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    `${view} overflows`,
  );
}

async function fillQueue(server) {
  const cancelled = new Alert({ event: "Burglary", severity: "Moderate", certainty: "Dubious" });
  const requests = [
    call(cancelled),
    call(cancelled.follow("Update", { severity: "Minor" }), { from: "sip:stranger@example.net" }),
    call(cancelled.follow("Cancel"), { location: pidf(circle(47.371)) }),
    call(new Alert({ event: "Drill", status: "Exercise", severity: "Minor" })),
    ...["Expected", "Future"].map((urgency) => call(new Alert({ severity: "Minor", urgency }))),
    call(new Alert({ event: "W".repeat(500) }), { location: null }),
  ];
  for (const request of requests) await server.place(request);
}

for (const [colorScheme, rules] of Object.entries(RULES)) {
  const assertAccessible = (page, view) => assertFollows(rules, page, view);

  test(`no view has a serious violation in the ${colorScheme} theme`, async (t) => {
    const server = await Psapd.during(t);
    await fillQueue(server);
    const page = await openConsole(t, server, undefined, { colorScheme });

    // Neither is told by colour alone.
    await rowOf(page, "Burglary").getByText("Cancelled").waitFor();
    await rowOf(page, "Drill").getByText("Exercise").click();
    await incidentOf(page).getByText("This is not a real emergency.").waitFor();
    await assertAccessible(page, "an exercise");

    const views = {
      "/history": "Drill",
      "/statistics": "noisiest",
      "/calls/2": "How the call",
      "/report/1": "3 calls",
      "/admin?page=Users": "Change admin",
      "/admin?page=Centres": "No centre is listed",
      "/admin?page=Plugins": "voice_uri",
      "/admin?page=Audit": "session.create",
      "/incidents/5": "How the call",
      "/incidents/1": "What changed",
    };
    for (const [view, lastText] of Object.entries(views)) {
      await page.goto(`${server.url}/#${view}`);
      await page.getByText(lastText).first().waitFor();
      await assertAccessible(page, view);
    }
    for (const key of ["x", "p", "l", "m", "s", "z", "w", "Shift+T", "Shift+W", "?"]) {
      await page.keyboard.press(key);
      await page.getByRole("dialog").waitFor();
      await assertAccessible(page, `the dialog of ${key}`);
      await page.keyboard.press("Escape");
    }
    await page.keyboard.press("Shift+Q");
    await page.getByLabel("Password").waitFor();
    await assertAccessible(page, "signing in");
  });
}
