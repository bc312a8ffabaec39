// A real HTTPS server on loopback, for documents that calls name by URI.
import { once } from "node:events";
import { createServer } from "node:https";
import { Request, unique } from "./messages.js";
import { eventually, ownAddress } from "./server.js";
import { issue, issueFor } from "./tools.js";

let authority;
export const webAuthority = () => (authority ??= issue("web authority"));

export class Web {
  /** Each has its method, path, headers, body and the client certificate's name. */
  requests = [];
  connections = 0;
  #handlers = new Map();

  static async during(test, { host = ownAddress(), issuer, names, ...tls } = {}) {
    const web = new Web();
    const altNames = names ?? `IP:${host},DNS:localhost`;
    const { pem } = await issueFor(altNames, issuer ?? (await webAuthority()));
    const server = createServer({ ...pem, ...tls }, (...exchange) => web.#take(...exchange));

    server.on("connection", () => web.connections++).listen(0, host);
    await once(server, "listening");
    test.after(() => server.close().closeAllConnections());
    const { port } = server.address();
    return Object.assign(web, { host, port, origin: `https://${host}:${port}` });
  }

  async #take(request, response) {
    const { method, url: path, headers } = request;
    const client = request.socket.getPeerCertificate().subject?.CN;
    const seen = { method, path, headers, client, body: "" };

    for await (const chunk of request) seen.body += chunk;
    this.requests.push(seen);
    const handler = this.#handlers.get(path) ?? (() => ({ status: 404 }));
    const answer = await handler(seen, response);
    if (answer === undefined) return;

    const {
      status = 200,
      body = "",
      ...fields
    } = Number.isInteger(answer.status) ? answer : { body: answer };
    response.writeHead(status, { "Content-Type": "application/xml", ...fields }).end(`${body}`);
  }

  /** `answer` is a body, or { status, body, ...headers }, or a function that gives either. */
  serve(answer) {
    const path = `/${unique()}`;
    this.#handlers.set(path, typeof answer === "function" ? answer : () => answer);
    return this.origin + path;
  }

  /** A document that is not sent until `release` is called. */
  hold(answer) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    return { uri: this.serve(() => released.then(() => answer)), release };
  }

  asked(uri) {
    return this.requests.filter(({ path }) => uri.endsWith(path));
  }
}

/** The sections of a psapd that fetches from these tests' servers. */
export async function fetchingSections({ plugins = "", intake, policy, ...others } = {}) {
  return {
    server: { plugins: `transport-sip, fetch-https, ${plugins}` },
    intake: { answer_wait: "10s", check_timeout: "10s", ...intake },
    "fetch-https": {
      allow: "*",
      allow_addresses: "127.0.0.0/8",
      ca_file: (await webAuthority()).cert,
      timeout: "60s",
      ...policy,
    },
    ...others,
  };
}

export const alertAt = (uri) => `Call-Info: <${uri}>;purpose=EmergencyCallData.cap`;
export const locationAt = (uri) => `Geolocation: <${uri}>`;
export const dataAt = (uri, type) => `Call-Info: <${uri}>;purpose=EmergencyCallData.${type}`;

export function callByReference(uri, { headers = [], ...fields } = {}) {
  return new Request({ headers: [alertAt(uri), ...headers], ...fields });
}

/** Resolves to the call, once none of its fetches is pending. */
export function settled(server, { id }) {
  return eventually(`the fetches of call ${id}`, async () => {
    const stored = await server.get(`/calls/${id}`);
    return stored.fetches.every(({ state }) => state !== "pending") && stored;
  });
}
