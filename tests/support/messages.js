// Builds alerts, locations and SIP requests. Each alert has a sender of its own unless given one.
import { randomBytes } from "node:crypto";

export const LAT = 47.3702;
export const LON = 8.5412;

export const unique = () => randomBytes(8).toString("hex");

export const escapeXml = (text) => text.replace(/[<>&"]/g, (c) => `&#${c.charCodeAt(0)};`);

const element = (name, content) => (content ? `<${name}>${content}</${name}>` : "");

export class Alert {
  identifier = `alert-${unique()}`;
  sender = `sip:sensor-${unique()}@example.org`;
  sent = "2026-03-01T10:00:00+01:00";
  status = "Actual";
  type = "Alert";
  references = "";
  incidents = `event-${unique()}`;
  event = "Gas leak";
  urgency = "Immediate";
  severity = "Severe";
  certainty = "Observed";
  value = "18";
  /** XML for the info block, before and after its parameter; and for after the block. */
  texts = "";
  extras = "";
  infos = "";

  constructor(fields = {}) {
    Object.assign(this, fields);
  }

  get reference() {
    return `${this.sender},${this.identifier},${this.sent}`;
  }

  /** An Update or a Cancel that is tied to this alert by its references alone. */
  follow(type, fields = {}) {
    const event = type === "Cancel" ? null : `${this.event} (${unique()})`;
    return new Alert({ sender: this.sender, type, references: this.reference, event, ...fields });
  }

  toString() {
    const info = `<category>Safety</category><event>${this.event}</event>
      <urgency>${this.urgency}</urgency><severity>${this.severity}</severity>
      <certainty>${this.certainty}</certainty>${this.texts}
      <parameter><valueName>lel_percent</valueName><value>${this.value}</value></parameter>
      ${this.extras}`;
    return `<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>${this.identifier}</identifier><sender>${this.sender}</sender>
  <sent>${this.sent}</sent><status>${this.status}</status><msgType>${this.type}</msgType>
  <scope>Private</scope>${element("references", this.references)}
  ${element("incidents", this.incidents)}${element("info", this.event && info)}${this.infos}
</alert>`;
  }
}

export function circle(lat = LAT, lon = LON, radius = 30) {
  return `<gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>${lat} ${lon}</gml:pos>
    <gs:radius uom="urn:ogc:def:uom:EPSG::9001">${radius}</gs:radius></gs:Circle>`;
}

export function civic(fields) {
  const content = Object.entries(fields).map(([name, value]) => element(name, value));
  return `<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">
    ${content.join("")}</civicAddress>`;
}

export function pidf(place = circle(), method = "Manual") {
  return `<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:sensor@example.org">
  <tuple id="t"><status><gp:geopriv><gp:location-info>${place}</gp:location-info>
    <gp:usage-rules/><gp:method>${method}</gp:method></gp:geopriv></status></tuple>
</presence>`;
}

export class Request {
  method = "MESSAGE";
  target = "urn:service:sos";
  from = `sip:${unique()}@example.org`;
  callId = `${unique()}@example.org`;
  branch = `z9hG4bK${unique()}`;
  sentBy = "sensor.example.org;rport";
  headers = [];
  type = null;
  body = "";

  constructor(fields = {}) {
    Object.assign(this, fields);
  }

  wire(protocol = "TCP") {
    const body = Buffer.from(this.body);
    const head = [
      `${this.method} ${this.target} SIP/2.0`,
      `Via: SIP/2.0/${protocol} ${this.sentBy};branch=${this.branch}`,
      "Max-Forwards: 70",
      `From: <${this.from}>;tag=a1`,
      `To: <${this.target}>`,
      `Call-ID: ${this.callId}`,
      `CSeq: 1 ${this.method}`,
      ...this.headers,
      ...(this.type ? [`Content-Type: ${this.type}`] : []),
      `Content-Length: ${body.length}`,
    ];
    return Buffer.concat([Buffer.from(`${head.join("\r\n")}\r\n\r\n`), body]);
  }
}

export function part(type, content, id) {
  const idLine = id ? `Content-ID: <${id}>\r\n` : "";
  return `Content-Type: ${type}\r\n${idLine}\r\n${content}`;
}

export function multipart(parts, boundary = "next") {
  return `${parts.map((each) => `--${boundary}\r\n${each}\r\n`).join("")}--${boundary}--\r\n`;
}

/** A clean call. `location: null` leaves that out, and `parts` adds more. */
export function call(
  alert = new Alert(),
  { location = pidf(), parts = [], headers = [], ...fields } = {},
) {
  return new Request({
    ...(alert.sender && { from: alert.sender }),
    headers: [
      "Call-Info: <cid:alert@example.org>;purpose=EmergencyCallData.cap",
      ...(location ? ["Geolocation: <cid:place@example.org>"] : []),
      ...headers,
    ],
    type: "multipart/mixed;boundary=next",
    body: multipart([
      part("application/EmergencyCallData.cap+xml", alert, "alert@example.org"),
      ...(location ? [part("application/pidf+xml", location, "place@example.org")] : []),
      ...parts,
    ]),
    ...fields,
  });
}

export const codesOf = (stored) => stored.findings.map((finding) => finding.code);
