// What goes wrong during a shift, and what must not be missed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { incidentOf, queueOf, rowOf, signIn, useBrowser } from "../support/browser.js";
import { Alert, call } from "../support/messages.js";
import { Psapd, eventually } from "../support/server.js";

const openConsole = useBrowser();

const lostBanner = (page) => page.getByRole("alert").getByText("Connection lost.");
const titleBecomes = (page, title) =>
  eventually(`the title ${title}`, async () => (await page.title()) === title);
const named = (event) => call(new Alert({ event }));

test("a server restart raises a banner, and the console then catches up by itself", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  for (const event of ["Mine", "Closed meanwhile"]) await server.place(named(event));
  await page.keyboard.press("n");
  await page.getByLabel("Note").fill("half a note");
  await rowOf(page, "Closed meanwhile").waitFor();

  // It first comes back on another port, so that the console is sure to miss what happens.
  const port = server.ports.http;
  await server.kill();
  await lostBanner(page).waitFor();
  await titleBecomes(page, "(1) NO CONNECTION psapd");
  server.ports.http = port + (port < 65535 ? 1 : -1);
  await server.start();
  await server.place(named("Missed"));
  await server.api("POST", "/incidents/2/close", { outcome: "no_action" });
  await server.stop();
  server.ports.http = port;
  await server.start();

  await lostBanner(page).waitFor({ state: "detached" });
  await rowOf(page, "Missed").waitFor();
  await rowOf(page, "Closed meanwhile").waitFor({ state: "detached" });
  await incidentOf(page).getByText("With you").waitFor();
  assert.equal(await page.getByLabel("Note").inputValue(), "half a note");
});

test("a server that only falls silent raises the banner too", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  await queueOf(page).getByText("Nothing is open.").waitFor();

  server.process.kill("SIGSTOP");
  await lostBanner(page)
    .waitFor()
    .finally(() => server.process.kill("SIGCONT"));
  await lostBanner(page).waitFor({ state: "detached" });
});

test("an expired sign-in says so, and never shows an empty queue", async (t) => {
  const server = await Psapd.during(t);
  const user = await server.addUser("night");
  const page = await openConsole(t, server, user);
  await server.place(named("Waiting"));
  await rowOf(page, "Waiting").waitFor();

  await server.api("PATCH", "/users/night", { password: user.password });
  await page.getByRole("alert").getByText("You have been signed out.").waitFor();
  await titleBecomes(page, "SIGNED OUT psapd");
  assert.equal(await queueOf(page).count(), 0);

  await server.place(named("Came meanwhile"));
  await signIn(page, user);
  await rowOf(page, "Came meanwhile").waitFor();
});

test("eight tabs all stay live and can all act, also once the first is closed", async (t) => {
  const server = await Psapd.during(t);
  const first = await openConsole(t, server);
  const others = [];
  while (others.length < 8) {
    others.push(await first.context().newPage());
    await others.at(-1).goto(server.url);
  }
  await first.close();

  await server.place(named("Everywhere"));
  for (const page of others) await rowOf(page, "Everywhere").waitFor();
  await others.at(-1).keyboard.press("n");
  for (const page of others) await rowOf(page, "Everywhere").getByText("You").waitFor();
});

/** Records the pitch of every tone, in a browser that allows sound only after a click. */
function listenToSounds() {
  const { start } = OscillatorNode.prototype;
  window.pitches = [];
  OscillatorNode.prototype.start = function (time) {
    window.pitches.push(this.frequency.value);
    start.call(this, time);
  };

  let state = "suspended";
  Object.defineProperty(AudioContext.prototype, "state", { get: () => state });
  AudioContext.prototype.resume = async function () {
    state = "running";
    this.onstatechange();
  };
}

test("a waiting incident is counted in the title and sounds, more insistently after 15 s", async (t) => {
  const server = await Psapd.during(t);
  const page = await openConsole(t, server);
  const warning = page.getByRole("alert").getByText("Sound is blocked");
  await page.addInitScript(listenToSounds);
  await page.reload();
  await warning.waitFor();
  await page.mouse.click(600, 400);
  await warning.waitFor({ state: "detached" });

  const { opened } = await server.raise(call());
  await titleBecomes(page, "(1) OVERDUE psapd");
  assert.ok(Date.now() - Date.parse(opened) >= 15_000);
  await eventually("the insistent sound", () => page.evaluate(() => window.pitches.includes(988)));
  assert.equal(await page.evaluate(() => window.pitches[0]), 660);

  await page.keyboard.press("n");
  await titleBecomes(page, "psapd");
});

test("a queue of 5,000 draws only what is in sight, and stays live and workable", async (t) => {
  const server = await Psapd.during(t);
  await server.sendAll(
    Array.from({ length: 5000 }, (_, i) =>
      call(new Alert({ event: `Tremor ${i + 1}.`, severity: "Minor" })),
    ),
  );
  const page = await openConsole(t, server);
  await queueOf(page).getByText("5,000 waiting").waitFor();

  await page.locator(".rows").evaluate((rows) => rows.scrollTo(0, rows.scrollHeight));
  await rowOf(page, "Tremor 5000.").click();
  await incidentOf(page).getByRole("heading", { name: "Tremor 5000." }).waitFor();
  assert.ok((await page.locator("*").count()) < 1500);

  await page.mouse.move(600, 400);
  await server.place(named("Collapse"));
  await queueOf(page).getByRole("link", { name: "Waiting: P1 Collapse" }).waitFor();
  await page.keyboard.press("n");
  await incidentOf(page).getByRole("heading", { name: "Collapse" }).waitFor();
  await rowOf(page, "Collapse").getByText("You").waitFor();
});
