// What is drawn on the map. Leaflet takes strings as HTML, so every text goes in as an element.
import type { Feature, GeoJsonObject } from "geojson";
import * as L from "leaflet";
import { isForeign } from "../live/incident";
import type { Call, Incident, Location, MapSetup } from "../types";
import { coordinates, recentMoment } from "../words";

export const MAX_ZOOM = 20;
const MOST_LABELS = 60;
const MOST_SHAPES = 200;

function textElement(text: string): HTMLElement {
  return Object.assign(document.createElement("span"), { textContent: text });
}

export function baseLayer({ url, min_zoom, max_zoom }: NonNullable<MapSetup["base"]>): L.Layer {
  // Below its own zoom, Leaflet would fetch four times as many tiles for each step.
  return L.tileLayer(url, { minZoom: min_zoom, maxNativeZoom: max_zoom, maxZoom: MAX_ZOOM });
}

export function openStreetMapLayer(): L.Layer {
  const url = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
  return L.tileLayer(url, { maxNativeZoom: 19, maxZoom: MAX_ZOOM, zIndex: 2 });
}

/** A feature's "name" is its label. */
export function districtLayer(data: GeoJsonObject): L.GeoJSON {
  let labels = 0;
  return L.geoJSON(data, {
    pane: "districts",
    style: (feature) => ({
      className: feature?.geometry.type.endsWith("Polygon") ? "district" : "way",
    }),
    pointToLayer: (_, at) => L.circleMarker(at, { radius: 2, pane: "districts" }),
    onEachFeature(feature: Feature, layer) {
      const name: unknown = feature.properties?.name;
      if (typeof name !== "string") return;
      const className = feature.geometry.type.endsWith("Polygon") ? "label area" : "label";
      layer.bindTooltip(textElement(name), {
        permanent: labels++ < MOST_LABELS,
        direction: "center",
        className,
        pane: "labels",
      });
    },
  });
}

function positionOf(location: Location | null | undefined): L.LatLngTuple | null {
  return location && location.lat !== null && location.lon !== null
    ? [location.lat, location.lon]
    : null;
}

export function pinOf(incident: Incident, isChosen: boolean): L.Marker | null {
  const position = positionOf(incident.location);
  const className = `pin p${incident.priority}${isChosen ? " chosen" : ""}`;
  const size = isChosen ? 30 : 22;
  const icon = L.divIcon({
    html: textElement(String(incident.priority)),
    className,
    iconSize: [size, size],
  });
  return (
    position &&
    L.marker(position, {
      icon,
      title: incident.title,
      keyboard: false,
      zIndexOffset: isChosen ? 1000 : 0,
    })
  );
}

function shapeOf(location: Location | null, className: string): L.Layer[] {
  if (!location?.geometry) return [];
  const options = {
    className: location.doubtful ? `${className} doubtful` : className,
    interactive: false,
    smoothFactor: 0.2,
  };
  return [
    L.geoJSON(location.geometry, {
      style: options,
      pointToLayer: (_, at) => L.circleMarker(at, { radius: 6 }),
    }),
  ];
}

/** Where the sender itself has said that it is, in the order of its calls. */
function trackOf(calls: Call[], sender: string | null): L.Layer[] {
  const own = calls
    .filter((call) => call.sender === sender && !isForeign(call))
    .filter(({ locations: [best] }) => best?.source === "pidf" && !best.doubtful);
  const fixes = own.flatMap(({ locations, received }) => {
    const at = positionOf(locations[0]);
    return at ? [{ at, received }] : [];
  });
  if (new Set(fixes.map(({ at }) => at.join())).size < 2) return [];

  const dots = fixes.map(({ at, received }) =>
    L.circleMarker(at, { radius: 4, className: "fix" }).bindTooltip(
      textElement(recentMoment(received)),
    ),
  );
  return [
    L.polyline(
      fixes.map(({ at }) => at),
      { className: "track" },
    ),
    ...dots,
  ];
}

/** The incident's location with its uncertainty, the lead call's others, and the track. */
export function incidentLayer(
  incident: Incident,
  lead: Call | undefined,
  calls: Call[],
): L.FeatureGroup {
  const best = incident.location;
  const others = (lead?.locations ?? []).filter(
    (each) => coordinates(each) !== coordinates(best) || each.shape !== best?.shape,
  );
  const pin = pinOf(incident, true);

  return L.featureGroup([
    ...others.slice(0, MOST_SHAPES).flatMap((each) => shapeOf(each, "shape other")),
    ...shapeOf(best, "shape"),
    ...trackOf(calls, incident.sender),
    ...(pin ? [pin] : []),
  ]);
}
