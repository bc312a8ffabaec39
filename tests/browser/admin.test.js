import assert from "node:assert/strict";
import { test } from "node:test";
import { incidentOf, queueOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, call } from "../support/messages.js";
import { Psapd, eventually, scratchFile } from "../support/server.js";

const openConsole = useBrowser();
const press = (scope, name) => scope.getByRole("button", { name }).click();

async function openPage(t, name, sections) {
  const server = await Psapd.during(t, sections);
  const page = await openConsole(t, server);
  const turnTo = (link) =>
    page.getByRole("navigation", { name: "Admin" }).getByRole("link", { name: link }).click();

  await page.keyboard.press("4");
  await turnTo(name);
  return { server, page, turnTo, dialog: page.getByRole("dialog") };
}

test("an admin adds a user, makes a token for them, and sees both in the audit log", async (t) => {
  const { server, page, dialog, turnTo } = await openPage(t, "Users");

  await press(page, "Add a user");
  await dialog.getByLabel("Name").fill("<b>night");
  await dialog.getByLabel("Password").fill("short");
  await press(dialog, "Save");
  await dialog.getByText("at least 8 characters").waitFor();
  await dialog.getByLabel("Password").fill("long enough ");
  await press(dialog, "Save");
  await page.getByRole("row", { name: "<b>night Call taker" }).waitFor();

  await turnTo("Tokens");
  await press(page, "Make a token");
  await dialog.getByLabel("The user").fill("<b>night");
  await press(dialog, "Make it");
  const token = await dialog.locator("code").textContent();
  assert.equal((await server.api("GET", "/session", undefined, token)).name, "<b>night");
  await press(dialog, "Done");

  await turnTo("Audit");
  await page.getByRole("row", { name: "token.create <b>night" }).waitFor();
  await press(page, "Verify the log");
  await page.getByText("No entry up to number 4").waitFor();

  const theirs = await openConsole(t, server, { name: "<b>night", password: "long enough " });
  assert.equal(await theirs.getByRole("link", { name: "Admin" }).count(), 0);
});

test("senders are imported with errors by row, and changed without losing their password", async (t) => {
  const { server, page, dialog } = await openPage(t, "Senders");
  async function upload(content) {
    await dialog.getByLabel("A CSV file").setInputFiles(scratchFile("senders.csv", content));
    await press(dialog, "Import");
  }

  await press(page, "Import CSV");
  await upload("identity;lat;lon\npump;north;2");
  await dialog.getByText('Row 2: "lat" is "north"').waitFor();
  await upload("identity;lat;lon;username;password;phone\npump;1,5;2;p;secret;112");
  await press(page, "Change pump");
  await dialog.getByLabel("Name", { exact: true }).fill("The pump");
  await press(dialog, "Save");
  await page.getByRole("cell", { name: "The pump" }).waitFor();

  const [{ lat, credential, contacts }] = (await server.get("/senders")).items;
  assert.deepEqual(
    [lat, credential, contacts],
    [1.5, { username: "p" }, [{ name: null, phone: "112" }]],
  );
});

test("a plugin's form shows a mistake, tries rules on recent calls, and saves them", async (t) => {
  const { server, page } = await openPage(t, "Plugins", {
    server: { plugins: "transport-sip, validate-rules" },
  });
  const form = page.getByRole("form", { name: "validate-rules" });
  const write = (then) =>
    form.getByLabel("rules").fill(JSON.stringify([{ name: "a", when: {}, then }]));

  await server.place(call());
  assert.equal(await page.getByLabel("voice_uri").isDisabled(), true);
  await write({ priority: 9 });
  await press(form, "Save");
  await form.getByText("from 1 to 5").waitFor();
  await write({ refuse: "Closed" });
  await press(form, "Try on recent calls");
  await form.getByRole("cell", { name: "Refused: Closed" }).waitFor();
  await server.place(call());

  await press(form, "Save");
  await form.getByRole("button", { name: "Use the file's value" }).waitFor();
  await server.place(call(), 403);
  await press(form, "Use the file's value");
  await eventually("the file's rules", async () => (await server.send(call())).status === 200);
});

test("retention is set, and a backup is made and downloaded", async (t) => {
  const { page, dialog, turnTo } = await openPage(t, "Retention");

  await press(page, "Change retention");
  await dialog.getByLabel("Days").fill("90");
  await press(dialog, "Save");
  await page.getByText("kept for 90 days").waitFor();

  await turnTo("Backups");
  await press(page, "Make a backup");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: ".db" }).click(),
  ]);
  assert.equal(await download.failure(), null);
  await press(page, "Delete psapd-");
  await press(dialog, "Delete");
  await page.getByText("There are no backups.").waitFor();
});

test("a call taker works one queue, and is still shown what waits in another", async (t) => {
  const { server, page, dialog } = await openPage(t, "Queues");

  await press(page, "Add a queue");
  await dialog.getByLabel("Name").fill("boats");
  await press(dialog, "Save");
  await page.getByRole("cell", { name: "boats", exact: true }).waitFor();
  await server.sendAll([call(), call(new Alert({ event: "Capsized", severity: "Minor" }))]);

  await page.keyboard.press("1");
  await rowOf(page, "Capsized").click();
  await press(incidentOf(page), "Queue");
  await dialog.getByLabel("boats").check();
  await press(dialog, "Move");
  await queueOf(page).getByLabel("Queue to work").selectOption("boats");
  await page.mouse.move(700, 400);
  await rowOf(page, "Gas leak").waitFor({ state: "detached" });
  await queueOf(page).getByRole("link", { name: "Waiting: P1 Gas leak" }).waitFor();
  await page.keyboard.press("n");
  await eventually("the claim", async () => (await server.get("/incidents/2")).owner === "admin");
});
