// Working incidents in the console.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { incidentOf, queueOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, Request, call, circle, civic, part, pidf } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";

const openConsole = useBrowser();

const button = (page, name) => incidentOf(page).getByRole("button", { name, exact: true });
const shows = (page, text) => incidentOf(page).getByText(text).first().waitFor();
const titles = (page) => queueOf(page).locator(".row .title").allTextContents();

test("of two call takers who want one incident, one gets it and the other is told", async (t) => {
  const server = await Psapd.during(t);
  const pages = [
    await openConsole(t, server, await server.addUser("day")),
    await openConsole(t, server, await server.addUser("night")),
  ];
  const { id } = await server.raise(call());

  // Both clicks are held back until both have been made.
  const claims = [];
  for (const page of pages) {
    await page.route("**/claim", (route) => claims.push(route));
    await rowOf(page, "Gas leak").click();
    await button(page, "Claim").click();
  }
  await eventually("both claims", () => claims.length === 2);
  await Promise.all(claims.map((route) => route.continue()));

  const owner = await eventually(
    "an owner",
    async () => (await server.get(`/incidents/${id}`)).owner,
  );
  const [winner, loser] = owner === "day" ? pages : pages.reverse();
  await shows(winner, "With you");
  await shows(loser, `With ${owner}`);
  await loser.getByRole("status").getByText(`${owner} has incident ${id}.`).waitFor();
  assert.equal(await button(loser, "Close").count(), 0);
});

test("a whole incident is worked by keyboard alone", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server, await server.addUser("night"), {
    permissions: ["clipboard-read"],
  });
  const { keyboard } = page;
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  const inDialog = async (key, ...steps) => {
    await keyboard.press(key);
    await page.getByRole("dialog").waitFor();
    for (const step of steps)
      await (typeof step === "string" ? keyboard.press(step) : keyboard.type(step.text));
    await page.getByRole("dialog").waitFor({ state: "detached" });
  };

  await server.place(call(new Alert({ event: "Door open", severity: "Minor" })));
  await server.place(
    call(new Alert(), { location: pidf(circle() + civic({ RD: "Mill Lane", HNO: "4" })) }),
  );
  await keyboard.press("n");
  await shows(page, "With you");
  await keyboard.press("y");
  assert.equal(await copied(), "4 Mill Lane");
  await keyboard.press("Shift+Y");
  assert.equal(await copied(), "47.37020, 8.54120");

  await keyboard.type("aCrew sent, next on scene 12:30\n");
  await shows(page, "night: Crew sent, next on scene 12:30");
  await keyboard.press("Escape");
  await inDialog("p", "2", "Tab", { text: "Valve shut" }, "Enter");
  await inDialog("l", "Control+a", { text: "Rear gate" }, "Enter");
  await inDialog("w", "Escape");
  await inDialog("Shift+?", "Escape");
  await inDialog("x", "1", "Enter");
  await rowOf(page, "Gas leak").waitFor({ state: "detached" });

  const { outcome, priority, location } = await server.get("/incidents/2");
  assert.deepEqual([outcome, priority, location.address], ["dispatched", 2, "Rear gate"]);
  await keyboard.press("j");
  await incidentOf(page).getByRole("heading", { name: "Door open" }).waitFor();
});

test("an update, or even a merge, takes away neither focus nor a half-typed note", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const alert = new Alert();
  const [older, newer] = [
    await server.raise(call(new Alert({ event: "Smell" }))),
    await server.raise(call(alert)),
  ];

  await rowOf(page, "Gas leak").click();
  await page.getByLabel("Note").click();
  await page.keyboard.type("one ");
  await server.place(call(alert.follow("Update", { event: "Explosion", value: "95" })));
  await shows(page, "lel_percent: 18 → 95");
  await page.keyboard.type("two ");
  await server.api("POST", `/incidents/${newer.id}/merge`, { into: older.id });
  await shows(page, "3 calls");
  await page.keyboard.type("three");
  await page.reload();

  await eventually(
    "the draft",
    async () => (await page.getByLabel("Note").inputValue()) === "one two three",
  );
});

test("rows stay put under the pointer, and what is more urgent is shown above them", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  for (const event of ["First", "Second"])
    await server.place(call(new Alert({ event, severity: "Minor" })));
  await rowOf(page, "Second").hover();
  const place = await rowOf(page, "Second").boundingBox();

  await server.api("POST", "/incidents/1/close", { outcome: "no_action" });
  await server.place(call(new Alert({ event: "Urgent" })));
  await queueOf(page).getByRole("link", { name: "Waiting: P1 Urgent" }).waitFor();
  assert.deepEqual(
    [await titles(page), await rowOf(page, "Second").boundingBox()],
    [["First", "Second", "Urgent"], place],
  );

  await page.mouse.move(600, 400);
  await eventually("the true order", async () => (await titles(page)).join() === "Urgent,Second");
});

test("a supervisor shelves, brings back, merges and splits", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const submit = (name) => page.getByRole("dialog").getByRole("button", { name }).click();
  await server.place(call(new Alert({ event: "Smell" })));
  await server.place(call(new Alert({ event: "Hiss" })));

  await rowOf(page, "Hiss").click();
  await incidentOf(page).getByRole("link", { name: "Smell" }).waitFor();
  await button(page, "Merge").click();
  await submit("Merge");
  await button(page, "Shelve").click();
  await page.getByLabel("Reason").fill("Engineer on site");
  await submit("Shelve");
  await queueOf(page).getByText("Nothing is open.").waitFor();

  await queueOf(page).getByRole("button", { name: "Shelved 1" }).click();
  await rowOf(page, "Smell").click();
  await button(page, "Bring back").click();
  await button(page, "Split").click();
  await page.getByRole("checkbox", { name: /Hiss/ }).check();
  await submit("Split");
  await queueOf(page).getByRole("button", { name: "Open 2" }).waitFor();
});

test("an incident shows its other languages, and its sender's false alarms", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const earlier = new Alert();
  const infos = "<info><language>de-CH</language><headline>Gas im Keller</headline></info>";
  await server.api("POST", `/incidents/${(await server.raise(call(earlier))).id}/close`, {
    outcome: "false_alarm",
  });
  await server.place(call(new Alert({ sender: earlier.sender, event: "Again", infos })));

  await rowOf(page, "Again").click();
  await shows(page, "1 incident, 1 false alarm");
  await button(page, "de-CH").waitFor();
  await page.keyboard.press("g");
  await shows(page, "Gas im Keller");
});

test("the history finds refused calls, exports, and leads to a report for paper", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  for (const event of ["Boiler fire", "Flood"]) await server.place(call(new Alert({ event })));
  await server.place(new Request(), 400);

  await page.keyboard.press("/");
  await page.getByRole("link", { name: "Flood" }).waitFor();
  await page.keyboard.type("boil\n");
  await page.getByRole("link", { name: "Flood" }).waitFor({ state: "detached" });
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Export CSV" }).click(),
  ]);
  assert.match(
    readFileSync(await download.path(), "utf8"),
    /merged_into\r\n1,.*"Boiler fire".*\r\n$/,
  );

  await page.getByRole("link", { name: "Boiler fire" }).click();
  await button(page, "Report").click();
  await page.emulateMedia({ media: "print" });
  await page.getByRole("heading", { name: "Incident 1: Boiler fire" }).waitFor();
  assert.equal(await page.getByRole("navigation").isVisible(), false);

  await page.goto(`${server.url}/#/history?list=rejected`);
  await page.getByRole("link", { name: "Call without an alert" }).click();
  await page.getByText("The call holds no alert").waitFor();
});

test("the first call's data outlasts a flood, and a stranger's is not shown as the sender's", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const alert = new Alert();
  const comment = (text) => [
    part(
      "application/xml",
      `<EmergencyCallData.Comment><Comment>${text}</Comment></EmergencyCallData.Comment>`,
    ),
  ];
  await server.place(call(alert, { parts: comment("Oxygen bottles") }));
  await server.sendAll(
    Array.from({ length: 60 }, (_, i) => call(new Alert({ ...alert, identifier: `${i}` }))),
  );
  await server.place(
    call(alert, { parts: comment("All clear"), from: "sip:stranger@example.net" }),
  );

  for (const view of ["incidents", "report"]) {
    await page.goto(`${server.url}/#/${view}/1`);
    await page.getByText("Oxygen bottles").waitFor();
    assert.equal(await page.getByText("All clear").count(), 0);
  }
});

test("a registered sender's notes and site are shown, with a warning if only its name matches", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const alert = new Alert();
  await server.api("POST", "/senders", {
    identity: alert.sender,
    address: "Old Mill",
    notes: "Dog <b>loose</b>",
  });
  await server.place(call(alert, { location: null }));

  await rowOf(page, "Old Mill").click();
  for (const text of ["Dog <b>loose</b>", "By name only", "the sender's registered site"])
    await shows(page, text);
});
