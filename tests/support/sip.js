// SIP clients for the tests. They know no more of SIP than where a response ends.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";

export function parseResponse(text) {
  const [statusLine, ...lines] = text.trim().split("\r\n");
  const [, status, reason] = statusLine.match(/^SIP\/2\.0 (\d{3}) (.*)$/);
  const headers = (name) =>
    lines.filter((line) => line.startsWith(`${name}: `)).map((line) => line.slice(name.length + 2));
  return { text, status: Number(status), reason, headers, header: (name) => headers(name)[0] };
}

const bytesOf = (request, protocol) => request.wire?.(protocol) ?? request;

export class Connection {
  received = "";
  isClosed = false;
  #changes = new EventEmitter();

  /** With `ca`, over TLS. */
  static async open(options) {
    const connection = new Connection();
    const socket = options.ca
      ? connectTls({ servername: "localhost", ...options })
      : connect(options);
    await once(socket, options.ca ? "secureConnect" : "connect");

    connection.socket = socket.setNoDelay().setEncoding("latin1");
    socket.on("error", () => {});
    socket.on("data", (text) => {
      connection.received += text;
      connection.#changes.emit("change");
    });
    socket.on("close", () => {
      connection.isClosed = true;
      connection.#changes.emit("change");
    });
    return connection;
  }

  write(request) {
    this.socket.write(bytesOf(request, "TCP"));
  }

  async until(condition) {
    while (!condition()) {
      assert.ok(!this.isClosed, "the connection closed");
      await once(this.#changes, "change");
    }
  }

  /** The next final one. */
  async response() {
    await this.until(() => this.received.trimStart().includes("\r\n\r\n"));
    this.received = this.received.trimStart();
    const end = this.received.indexOf("\r\n\r\n") + 4;
    const text = this.received.slice(0, end);
    this.received = this.received.slice(end);
    return text.startsWith("SIP/2.0 100") ? this.response() : parseResponse(text);
  }

  ask(request) {
    this.write(request);
    return this.response();
  }

  closed() {
    return this.until(() => this.isClosed);
  }

  close() {
    this.socket.destroy();
  }
}

export class Datagrams {
  /** A socket that closes when the test ends. */
  static async during(test, host, port) {
    const client = new Datagrams();
    const isIpv6 = host.includes(":");
    client.socket = createSocket(isIpv6 ? "udp6" : "udp4").bind(0, isIpv6 ? "::1" : "127.0.0.1");
    await once(client.socket, "listening");
    test.after(() => client.socket.close());
    return Object.assign(client, { host, port, ownPort: client.socket.address().port });
  }

  write(request) {
    this.socket.send(bytesOf(request, "UDP"), this.port, this.host);
  }

  async response() {
    const [datagram] = await once(this.socket, "message");
    return parseResponse(datagram.toString("latin1"));
  }

  ask(request) {
    this.write(request);
    return this.response();
  }
}
