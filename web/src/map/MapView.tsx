// The desk's map. It moves by itself only for another incident, or to keep this one in sight.
import type { GeoJsonObject } from "geojson";
import * as L from "leaflet";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { get } from "../api";
import { mayWorkOn } from "../incident/Actions";
import { LocationDialog } from "../incident/dialogs";
import type { Dossier } from "../live/incident";
import { queue } from "../live/queue";
import { useResource } from "../live/resource";
import { go } from "../route";
import { useSignal } from "../signal";
import type { Incident, MapSetup } from "../types";
import { Action } from "../ui/Action";
import { showDialog } from "../ui/Dialog";
import { toast } from "../ui/Toast";
import { coordinates } from "../words";
import {
  MAX_ZOOM,
  baseLayer,
  districtLayer,
  incidentLayer,
  openStreetMapLayer,
  pinOf,
} from "./layers";

const MOST_PINS = 100;
/** Further out than this, only areas are labelled. */
const STREET_ZOOM = 14.5;

interface Background {
  group: L.LayerGroup;
  bounds: L.LatLngBounds;
  credit: string | null;
}

async function loadBackground(path: string): Promise<Background> {
  const { base, layers } = await get<MapSetup>(path);
  const data = await Promise.all(
    layers.map(({ id }) => get<GeoJsonObject>(`${path}/layers/${id}`)),
  );
  const districts = L.featureGroup(data.map(districtLayer));
  return {
    group: L.layerGroup(base ? [baseLayer(base), districts] : [districts]),
    bounds: districts.getBounds(),
    credit: base?.attribution?.replace(/<[^>]*>/g, "").replaceAll("&copy;", "©") ?? null,
  };
}

function createMap(element: HTMLElement): L.Map {
  // Without animation, the place is on the screen the moment it is chosen.
  const still = { zoomAnimation: false, fadeAnimation: false, markerZoomAnimation: false };
  const map = L.map(element, {
    ...still,
    maxZoom: MAX_ZOOM,
    zoomSnap: 0.25,
    attributionControl: false,
  });

  map.createPane("districts").style.zIndex = "300";
  map.createPane("labels").style.zIndex = "350";
  map.on("zoomend", () => element.classList.toggle("far", map.getZoom() < STREET_ZOOM));
  return map.setView([20, 0], 1).addControl(L.control.scale({ imperial: false }));
}

function useLayer(map: L.Map | null, layer: L.Layer | null | undefined): void {
  useEffect(() => {
    if (!map || !layer) return;
    map.addLayer(layer);
    return () => void map.removeLayer(layer);
  }, [map, layer]);
}

function usePins(chosen: number | undefined): L.FeatureGroup {
  const others = (useSignal(queue) ?? [])
    .filter((each) => each.id !== chosen && !each.shelved_until)
    .slice(0, MOST_PINS);
  const look = others
    .map((each) => `${each.id} ${each.priority} ${coordinates(each.location)}`)
    .join();
  const pins = (): L.Marker[] =>
    others.flatMap(
      (each) => pinOf(each, false)?.on("click", () => go(`/incidents/${each.id}`)) ?? [],
    );
  return useMemo(() => L.featureGroup(pins()), [look]);
}

export function MapView({
  incident,
  dossier,
}: {
  incident: Incident | undefined;
  dossier: Dossier;
}): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<L.Map | null>(null);
  const [showsOsm, setShowsOsm] = useState(false);
  const background = useResource("/map", null, loadBackground).data;
  const osm = useMemo(openStreetMapLayer, []);
  const pins = usePins(incident?.id);
  const position = coordinates(incident?.location ?? null);
  const chosen = useMemo(
    () => incident && incidentLayer(incident, dossier.lead, dossier.calls),
    [incident?.location, incident?.priority, dossier.lead, dossier.calls[0]],
  );

  function fit(): void {
    const bounds = [chosen?.getBounds(), background?.bounds, pins.getBounds()].find((each) =>
      each?.isValid(),
    );
    if (bounds) map?.fitBounds(bounds, { padding: [30, 30], maxZoom: 15.5, animate: false });
  }

  function switchOsm(): void {
    if (!showsOsm) toast("OpenStreetMap's servers now see which places you look at.");
    setShowsOsm(!showsOsm);
  }

  function correctHere(event: MouseEvent): void {
    if (!map || !incident || !mayWorkOn(incident)) return;
    const { lat, lng } = map.mouseEventToLatLng(event).wrap();
    event.preventDefault();
    showDialog(
      <LocationDialog incident={incident} picked={`${lat.toFixed(5)}, ${lng.toFixed(5)}`} />,
    );
  }

  useEffect(() => {
    const created = createMap(element.current!);
    const observer = new ResizeObserver(() => created.invalidateSize());
    observer.observe(element.current!);
    setMap(created);
    return () => {
      observer.disconnect();
      created.remove();
    };
  }, []);

  useLayer(map, background?.group);
  useLayer(map, showsOsm ? osm : null);
  useLayer(map, pins);
  useLayer(map, chosen);
  useEffect(fit, [map, incident?.id, dossier.lead === undefined, background === undefined]);
  useEffect(() => {
    if (chosen?.getBounds().isValid() && !map?.getBounds().contains(chosen.getBounds())) fit();
  }, [position]);

  const credit = showsOsm ? "© OpenStreetMap contributors" : background?.credit;
  return (
    <section class="map" aria-label="Map">
      <div ref={element} onContextMenu={correctHere} />
      <div class="map-tools">
        <Action keyName="f" run={fit}>
          Fit
        </Action>
        <Action keyName="M" pressed={showsOsm} run={switchOsm}>
          OpenStreetMap
        </Action>
      </div>
      {incident && chosen?.getLayers().length === 0 && (
        <p class="map-message">
          {incident.location
            ? "Only an address was sent, so there is nothing to draw."
            : "No location was sent."}
        </p>
      )}
      {credit && <p class="map-credit">{credit}</p>}
    </section>
  );
}
