import * as L from "leaflet";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { signOut } from "../api";
import { isLost, queue, startFollowing, stopFollowing } from "../live/queue";
import { useSignal } from "../signal";
import type { Location } from "../types";

function LocationMap({ location }: { location: Location | null }): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!element.current || !location?.geometry) return;
    const map = L.map(element.current, { maxZoom: 18 });
    const shape = L.geoJSON(location.geometry, { pointToLayer: (_, at) => L.circleMarker(at) });
    map.fitBounds(shape.getBounds()).addLayer(shape).addControl(L.control.scale());
    return () => map.remove();
  }, [location]);
  return <div class="map" ref={element} />;
}

export function Desk(): JSX.Element {
  const incidents = useSignal(queue);
  const [chosen, choose] = useState(0);
  const incident = incidents?.find(({ id }) => id === chosen);

  useEffect(() => {
    startFollowing();
    return stopFollowing;
  }, []);

  return (
    <main class="desk">
      <section aria-label="Queue">
        <button onClick={() => void signOut()}>Sign out</button>
        {useSignal(isLost) && <p role="alert">Connection lost.</p>}
        {incidents?.map(({ id, priority, title }) => (
          <button key={id} class="row" onClick={() => choose(id)}>
            P{priority} {title}
          </button>
        ))}
      </section>
      <section aria-label="Incident">
        <h1>{incident?.title}</h1>
        <p>{incident?.location?.address}</p>
        <p>{incident?.sender}</p>
      </section>
      <LocationMap location={incident?.location ?? null} />
    </main>
  );
}
