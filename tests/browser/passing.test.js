import assert from "node:assert/strict";
import { test } from "node:test";
import { incidentOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, LAT, LON, Request, call } from "../support/messages.js";
import { Hop, deadUri, district, districtsFile, square } from "../support/peers.js";
import { Psapd } from "../support/server.js";

const openConsole = useBrowser();
const press = (scope, name) => scope.getByRole("button", { name }).click();

async function show(t, server, request) {
  await server.raise(request);
  const page = await openConsole(t, server);
  await rowOf(page, "Gas leak").click();
  return { page, panel: incidentOf(page), dialog: page.getByRole("dialog") };
}

test("a call from the next district is offered to its centre, and stays until that has it", async (t) => {
  const hop = await Hop.during(t, { answer: "503 <b>Down" });
  const file = districtsFile([district({ name: "East", uri: hop.uri }, square(LAT, LON, 1))]);
  const server = await Psapd.during(t, {
    server: { plugins: "transport-sip, route-boundary" },
    "route-boundary": { file },
  });
  const { page, panel, dialog } = await show(t, server, call());

  await panel.getByText("Outside our district.").waitFor();
  await page.keyboard.press("Shift+T");
  await dialog.getByLabel("East (serves this place)").waitFor();
  await press(dialog, "Transfer");
  await panel.getByText(/Not yet with East.*503 <b>Down/).waitFor();
  hop.answer = "200 OK";
  await panel.getByText("Taken by East.").waitFor();

  await server.api("POST", "/senders", { identity: "mill", lat: LAT, lon: LON });
  await page.goto(`${server.url}/#/admin?page=Senders`);
  await press(page, "Check site");
  await dialog.getByText("The place lies in East.").waitFor();
});

test("an admin lists a centre, and a transfer to it is taken back", async (t) => {
  const server = await Psapd.during(t);
  const { page, panel, dialog } = await show(t, server, call());

  await page.goto(`${server.url}/#/admin?page=Centres`);
  await press(page, "Add a centre");
  await dialog.getByLabel("Name").fill("North <b>");
  await dialog.getByLabel("SIP address").fill(deadUri());
  await press(dialog, "Save");
  await page.getByRole("cell", { name: "North <b>", exact: true }).waitFor();

  await page.goto(`${server.url}/#/incidents/1`);
  await press(panel, "Transfer");
  await dialog.getByLabel("North <b>").check();
  await press(dialog, "Transfer");
  await panel.getByText("Not yet with North <b>.").waitFor();
  await press(panel, "Cancel transfer");
  await panel.getByText("No longer passed on to North <b>.").waitFor();
  assert.deepEqual((await server.get("/outbox")).items, []);
});

test("an operator writes to the sender, reads the reply, and places the call", async (t) => {
  const [phone, psap] = [await Hop.during(t), await Hop.during(t)];
  const server = await Psapd.during(t, {
    server: { role: "aggregator" },
    intake: { unknown_senders: "accept" },
    routing: { default_uri: psap.uri },
  });
  const { page, panel, dialog } = await show(t, server, call(new Alert({ sender: phone.uri })));

  await press(panel, "Write");
  await dialog.getByLabel("Text").fill("Are you safe?");
  await page.keyboard.press("Enter");
  await panel.getByText('"Are you safe?" was delivered.').first().waitFor();
  await server.place(new Request({ from: phone.uri, type: "text/plain", body: "<i>No" }));
  await panel.getByText("Reply: <i>No").waitFor();

  await press(panel, "Call for help");
  await press(dialog, "Call");
  await panel.getByText(`Taken by ${psap.uri}.`).waitFor();
  assert.match(String(psap.requests.at(-1).body), /Are you safe\?/);
});
