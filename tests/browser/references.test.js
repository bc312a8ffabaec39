import { test } from "node:test";
import { incidentOf, rowOf, useBrowser } from "../support/browser.js";
import { Alert, call, circle, pidf } from "../support/messages.js";
import { Psapd } from "../support/server.js";
import { Web, callByReference, dataAt, fetchingSections, locationAt } from "../support/web.js";

const openConsole = useBrowser();

test("a call taker sees each reference, retries one, and follows a moving sender", async (t) => {
  const sections = await fetchingSections({ policy: { deny: "old.localhost" } });
  const [server, web] = await Promise.all([Psapd.during(t, sections), Web.during(t)]);
  const answers = ['<error code="timeout"/>', pidf(circle(48.25)), pidf(circle(49.75))];
  const headers = [
    locationAt(web.serve(() => answers.shift())),
    dataAt("https://old.localhost/a", "Comment"),
  ];
  const page = await openConsole(t, server);
  const panel = incidentOf(page);
  const references = panel.locator("section", { hasText: "Documents by reference" });

  await server.place(call(new Alert(), { location: null, headers }));
  await rowOf(page, "Gas leak").click();
  await references.getByText('refused by "deny = old.localhost"').waitFor();
  await references.getByText('the error "timeout"').waitFor();
  await references.getByRole("button", { name: "Try again" }).first().click();
  await panel.locator(".glance").getByText("48.25").waitFor();
  await references.getByRole("button", { name: "Update location" }).click();
  await panel.locator(".glance").getByText("49.75").waitFor();
});

test("a late alert appears in the incident that is on view, also when that is merged", async (t) => {
  const sections = await fetchingSections({ intake: { answer_wait: "0" } });
  const [server, web] = await Promise.all([Psapd.during(t, sections), Web.during(t)]);
  const alert = new Alert();
  const texts = "<description>The roof is gone.</description>";
  const { uri, release } = web.hold(alert.follow("Update", { event: "Explosion", texts }));
  const page = await openConsole(t, server);

  await server.place(call(alert));
  await server.place(callByReference(uri, { from: alert.sender }));
  await rowOf(page, "being fetched").click();
  await incidentOf(page).getByText("Fetching", { exact: true }).waitFor();
  release();
  await incidentOf(page).getByRole("heading", { name: "Explosion" }).waitFor();
  await incidentOf(page).getByText("The roof is gone.").first().waitFor();
});
