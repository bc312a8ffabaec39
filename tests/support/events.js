// Reads an event stream.
import assert from "node:assert/strict";

export class EventStream {
  #text = "";

  /** A stream that is closed when the test ends. */
  static async during(test, server, options) {
    const response = await server.fetch("GET", "/api/v1/events", options);
    assert.equal(response.status, 200);
    assert.equal(response.headers.get("Content-Type"), "text/event-stream");

    const stream = new EventStream();
    stream.reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    test.after(() => stream.close());
    return stream;
  }

  /** The next { id, event, data } of any kind, or null at the end. */
  async any() {
    while (!this.#text.includes("\n\n")) {
      const { done, value } = await this.reader.read().catch(() => ({ done: true }));
      if (done) return null;
      this.#text += value;
    }
    const end = this.#text.indexOf("\n\n");
    const lines = this.#text.slice(0, end).split("\n");
    const { id, event, data } = Object.fromEntries(lines.map((line) => line.split(/: (.*)/s, 2)));
    this.#text = this.#text.slice(end + 2);
    return event ? { id: Number(id), event, data: JSON.parse(data) } : this.any();
  }

  /** The next one that is wanted; by default, any but a heartbeat. */
  async next(isWanted = ({ event }) => event !== "heartbeat") {
    for (;;) {
      const message = await this.any();
      if (message === null || isWanted(message)) return message;
    }
  }

  close() {
    return this.reader.cancel().catch(() => {});
  }
}
