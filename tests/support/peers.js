// The other parties of a call's way: a scripted next hop, a DNS server, Kamailio and SIPp.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { eventually, ownAddress, scratchFile, scratchFolder } from "./server.js";

/** Each party has a loopback address of its own, so any port is free. */
export const PORT = 15060;

function parseRequest(bytes, protocol) {
  const end = bytes.indexOf("\r\n\r\n");
  const [line, ...lines] = bytes.subarray(0, end).toString().split("\r\n");
  const headers = (name) =>
    lines.filter((each) => each.startsWith(`${name}: `)).map((each) => each.slice(name.length + 2));
  const body = bytes.subarray(end + 4);
  const isWhole = end >= 0 && body.length >= Number(headers("Content-Length")[0]);
  return isWhole && { line, protocol, body, headers, header: (name) => headers(name)[0] };
}

export class Hop {
  host = ownAddress();
  requests = [];
  /** A status line's end and any header lines, or null for silence; or a function that gives one. */
  answer = "200 OK";

  /** With `tls`, the options of a TLS server that stands in for TCP. */
  static async during(test, { tls, port = PORT, hasStreams = true, ...fields } = {}) {
    const hop = Object.assign(new Hop(), { port }, fields);
    const datagrams = createSocket("udp4").bind(port, hop.host);
    const serve = (socket) => hop.#serve(socket, tls ? "tls" : "tcp");
    const streams = (tls ? createTlsServer(tls, serve) : createServer(serve)).listen(
      port,
      hop.host,
    );

    datagrams.on("message", (bytes, from) =>
      hop.#take(parseRequest(bytes, "udp"), (text) =>
        datagrams.send(text, from.port, from.address),
      ),
    );
    await Promise.all([once(datagrams, "listening"), once(streams, "listening")]);
    if (!hasStreams) streams.close();
    test.after(() => [datagrams, streams].forEach((each) => each.close()));
    return hop;
  }

  get uri() {
    return `sip:sos@${this.host}:${this.port}`;
  }

  #serve(socket, protocol) {
    let received = Buffer.alloc(0);
    socket.unref().on("error", () => {});
    socket.on("data", (bytes) => {
      received = Buffer.concat([received, bytes]);
      const request = parseRequest(received, protocol);
      if (request) this.#take(request, (text) => socket.write(text));
      else if (!/^MESSAGE /.test(received)) socket.destroy();
    });
  }

  async #take(request, send) {
    this.requests.push(request);
    const answer = await (this.answer?.call ? this.answer(request) : this.answer);
    const echoed = ["Via", "From", "To", "Call-ID", "CSeq"].flatMap((name) =>
      request.headers(name).map((value) => `${name}: ${value}\r\n`),
    );
    if (answer) send(`SIP/2.0 ${answer}\r\n${echoed.join("")}Content-Length: 0\r\n\r\n`);
  }
}

/** A URI at which nothing listens. */
export const deadUri = () => `sip:sos@${ownAddress()}:${PORT};transport=tcp`;

export const uriOf = (server, protocol = "tcp") =>
  `sip:sos@${server.host}:${server.ports[protocol]};transport=${protocol}`;

export async function runDuring(test, program, args, isReady) {
  const path = `${process.env.PATH}:/usr/sbin`;
  const child = spawn(program, args, { cwd: scratchFolder(), env: { PATH: path } });
  const exited = once(child, "exit");
  let output = "";

  child.stdout.resume();
  child.stderr.on("data", (text) => (output += text));
  test.after(() => (child.kill(), exited));
  await eventually(`${program} to start`, () => {
    if (child.exitCode !== null) throw new Error(`${program} exited:\n${output}`);
    return isReady();
  });
  return { exited, pid: child.pid };
}

export function isListening(host) {
  return new Promise((resolve) => {
    const socket = connect(PORT, host, () => resolve(socket.destroy()));
    socket.on("error", () => resolve(false));
  });
}

/** dnsmasq with these lines of its configuration, and no upstream. Resolves to its endpoint. */
export async function dnsServer(test, lines) {
  const host = ownAddress();
  const own = `no-resolv no-hosts bind-interfaces pid-file= listen-address=${host} port=${PORT}
    local=/test/ local=/arpa/ host-record=ready.test,127.0.0.1`;
  const file = scratchFile("dnsmasq.conf", [...own.split(/\s+/), ...lines].join("\n"));
  const resolver = new Resolver({ timeout: 200, tries: 1 });

  resolver.setServers([`${host}:${PORT}`]);
  await runDuring(test, "dnsmasq", ["--no-daemon", `--conf-file=${file}`], () =>
    resolver.resolve4("ready.test").catch(() => false),
  );
  return `${host}:${PORT}`;
}

/** Kamailio with this end of a configuration. Resolves to its address. */
export async function runKamailio(test, routes) {
  const host = ownAddress();
  const modules = ["tm", "sl", "pv", "maxfwd", "sanity"].map((name) => `loadmodule "${name}.so"`);
  const file = scratchFile(
    "kamailio.cfg",
    `#!KAMAILIO
    auto_aliases=no
    dns=no
    rev_dns=no
    listen=udp:${host}:${PORT}
    listen=tcp:${host}:${PORT}
    ${modules.join("\n")}
    ${routes}`,
  );
  const folder = scratchFolder();
  const flags = `-DD -E -n 1 -N 1 -Y ${folder} -w ${folder} -f ${file}`;
  await runDuring(test, "kamailio", flags.split(" "), () => isListening(host));
  return host;
}

/** Kamailio as a stateful proxy that passes everything to `next`. Resolves to its URI. */
export async function kamailio(test, next) {
  const host = await runKamailio(
    test,
    `request_route {
      if (!mf_process_maxfwd_header("10") || !sanity_check("17895", "7")) { exit; }
      $du = "${next}";
      if (!t_relay()) { sl_reply_error(); }
    }`,
  );
  return `sip:sos@${host}:${PORT}`;
}

/** SIPp takes one MESSAGE over TCP, answers 200, and fails unless it matches every pattern. */
export async function sippServer(test, patterns) {
  const host = ownAddress();
  const checks = patterns.map(
    (each) => `<ereg regexp="${each}" search_in="msg" check_it="true" assign_to="found"/>`,
  );
  const echoed = ["Via", "From", "To", "Call-ID", "CSeq"].map((name) => `[last_${name}:]\n`);
  const file = scratchFile(
    "server.xml",
    `<?xml version="1.0"?><scenario name="server">
    <recv request="MESSAGE"><action>${checks.join("")}</action></recv>
    <send><![CDATA[\nSIP/2.0 200 From SIPp\n${echoed.join("")}Content-Length: 0\n\n]]></send>
    <Reference variables="found"/></scenario>`,
  );
  const flags = `-sf ${file} -t t1 -m 1 -nostdin -p ${PORT} -i ${host} -ci ${host} -mi ${host} -bind_local`;
  const { exited } = await runDuring(test, "sipp", flags.split(" "), () => isListening(host));
  return { uri: `sip:sos@${host}:${PORT};transport=tcp`, exited };
}

/** A ring around a point, `size` degrees from it on each side. */
export const square = (lat, lon, size) =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
    [-1, -1],
  ].map(([x, y]) => [lon + x * size, lat + y * size]);

export const district = (properties, ...rings) => ({
  type: "Feature",
  properties,
  geometry: rings.length ? { type: "Polygon", coordinates: rings } : null,
});

export const districtsFile = (features) =>
  scratchFile("districts.geojson", JSON.stringify({ type: "FeatureCollection", features }));

/** Resolves to the incident once it fits. */
export const incidentOnce = (server, id, fits) =>
  eventually(`incident ${id} to be ${fits}`, async () => {
    const incident = await server.get(`/incidents/${id}`);
    return fits(incident) && incident;
  });

export const alarmOnce = (server, code, level = 1) =>
  eventually(`the alarm ${code} to be ${level}`, async () => {
    const metrics = await (await server.fetch("GET", "/metrics")).text();
    return new RegExp(`^psapd_alarm.*"${code}".* ${level}$`, "m").test(metrics);
  });
