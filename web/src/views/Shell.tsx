// What surrounds every view. Banners come up from the bottom, so that they push no row aside.
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Admin } from "../admin/Admin";
import { isAdmin, isSupervisor, signOut } from "../api";
import { KEYS, useKey, type Key } from "../keys";
import { hush, isHushed } from "../live/attention";
import { now } from "../live/clock";
import { alarms, isLost, isWaiting, queue, startFollowing, stopFollowing } from "../live/queue";
import { isSoundBlocked } from "../live/sound";
import { go, route, type Route } from "../route";
import { useSignal } from "../signal";
import { switchTheme } from "../theme";
import type { Session } from "../types";
import { Action } from "../ui/Action";
import { Dialog, DialogHost, showDialog } from "../ui/Dialog";
import { Facts, Section } from "../ui/parts";
import { Toast, toastFailure } from "../ui/Toast";
import { timeOfDay } from "../words";
import { CallPage } from "./CallPage";
import { Desk } from "./Desk";
import { Figures } from "./Figures";
import { History } from "./History";
import { Report } from "./Report";

function Help(): JSX.Element {
  return (
    <Dialog title="Keys" wide>
      <div class="help">
        {Object.entries(KEYS).map(([group, keys]) => (
          <Section key={group} title={group}>
            <Facts class="keys" facts={Object.entries(keys)} />
          </Section>
        ))}
      </div>
    </Dialog>
  );
}

function Tab({
  view,
  keyName,
  children,
}: {
  view: string;
  keyName: Key;
  children: JSX.Element | string;
}): JSX.Element {
  useKey(keyName, () => go(`/${view}`));
  return (
    <a href={`#/${view}`} aria-current={useSignal(route).view === view ? "page" : undefined}>
      {children} <kbd aria-hidden="true">{keyName}</kbd>
    </a>
  );
}

function DeskLabel(): JSX.Element {
  const waiting = useSignal(queue)?.filter(isWaiting).length ?? 0;
  return <>Desk {waiting > 0 && <span class="badge">{waiting} waiting</span>}</>;
}

function Clock(): JSX.Element {
  return <time class="clock">{timeOfDay(useSignal(now))}</time>;
}

function TopBar({ session }: { session: Session }): JSX.Element {
  const hushed = useSignal(isHushed);
  return (
    <header class={useSignal(isLost) ? "top lost" : "top"}>
      <p class="brand">
        <img src="assets/icon.svg" alt="" /> <strong>psapd</strong> <span>{session.domain}</span>
      </p>
      <nav>
        <Tab view="incidents" keyName="1">
          <DeskLabel />
        </Tab>
        <Tab view="history" keyName="2">
          History
        </Tab>
        {isSupervisor() && (
          <Tab view="statistics" keyName="3">
            Statistics
          </Tab>
        )}
        {isAdmin() && (
          <Tab view="admin" keyName="4">
            Admin
          </Tab>
        )}
      </nav>
      <Clock />
      <Action keyName="h" pressed={hushed} run={hush}>
        {hushed ? "Hushed" : "Hush"}
      </Action>
      <Action keyName="d" run={switchTheme}>
        Theme
      </Action>
      <Action keyName="?" run={() => showDialog(<Help />)}>
        Keys
      </Action>
      <Action keyName="Q" run={() => void signOut().catch(toastFailure)}>
        Sign out {session.name}
      </Action>
    </header>
  );
}

function Banners(): JSX.Element {
  const [lost, blocked] = [useSignal(isLost), useSignal(isSoundBlocked)];
  return (
    <div class="banners" role="alert">
      {lost && (
        <p class="banner danger">
          <strong>Connection lost.</strong> New calls do not appear on this screen. Reconnecting…
        </p>
      )}
      {useSignal(alarms).map(({ code, message }) => (
        <p key={code} class="banner danger">
          <strong>Alarm.</strong> {message}
        </p>
      ))}
      {blocked && (
        <p class="banner warning">
          <strong>Sound is blocked by the browser.</strong> Click anywhere, or press a key, to hear
          waiting calls.
        </p>
      )}
    </div>
  );
}

function viewFor({ view, id, query }: Route): JSX.Element {
  if (view === "history") return <History search={query} />;
  if (view === "statistics") return <Figures />;
  if (view === "admin") return <Admin page={query.get("page")} />;
  if (view === "calls") return <CallPage id={id} />;
  return view === "report" ? <Report id={id} /> : <Desk id={id} />;
}

function focusSearch(): void {
  if (route.value.view !== "history") go("/history");
  queueMicrotask(() => document.getElementById("search-text")?.focus());
}

export function Shell({ session }: { session: Session }): JSX.Element {
  useKey("/", focusSearch);
  useEffect(() => {
    startFollowing();
    return () => {
      stopFollowing();
      showDialog(null);
    };
  }, []);

  return (
    <div class="shell">
      <TopBar session={session} />
      {viewFor(useSignal(route))}
      <Banners />
      <Toast />
      <DialogHost />
    </div>
  );
}
