import { connect } from 'mqtt';
import { onTestFinished } from 'vitest';

/** A sensor that keeps each message until it is acknowledged, and sends the rest again, in order, after an outage. */
export class Logger {
  outbox = [];
  #client;
  #ended = false;

  constructor(url) {
    this.#connect(url);
    onTestFinished(() => {
      this.#ended = true;
      return this.#client.endAsync(true);
    });
  }

  send(topic, payload) {
    const message = { topic, payload };
    this.outbox.push(message);
    if (this.#client.connected) this.#publish(message);
  }

  #connect(url) {
    const client = connect(url, { reconnectPeriod: 0 }).on('error', () => {});
    this.#client = client;
    client.once('connect', () => {
      for (const message of this.outbox) this.#publish(message);
    });
    client.once('close', () => {
      client.end(true);
      setTimeout(() => this.#ended || this.#connect(url), 200);
    });
  }

  #publish(message) {
    this.#client.publish(message.topic, message.payload, { qos: 1 }, (error) => {
      if (!error) this.outbox = this.outbox.filter((other) => other !== message);
    });
  }
}
