import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';
import { onTestFinished } from 'vitest';

export const TOPICS = [
  'crestline.surface',
  'crestline.segments',
  'crestline.waves',
  'crestline.sea-state',
  'crestline.status',
];

/** A list that fills with some sensors' records as they reach the topics. */
export async function followKafka(broker, sensors, { topics = TOPICS, ...connection } = {}) {
  const kafka = new kafkajs.Kafka({ brokers: [broker], ...connection, logLevel: kafkajs.logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: randomUUID(), maxWaitTimeInMs: 200, retry: { retries: 12 } });
  onTestFinished(() => consumer.disconnect());
  await consumer.connect();
  await consumer.subscribe({ topics, fromBeginning: true });

  const records = [];
  await consumer.run({
    eachMessage: async ({ message }) => {
      if ([sensors].flat().includes(String(message.key))) records.push(JSON.parse(message.value));
    },
  });
  return records;
}

/** One sensor's points, with times in milliseconds. */
export async function readInflux(url, database, measurement, sensor, login = {}) {
  const query = new URLSearchParams({
    ...login,
    db: database,
    epoch: 'u',
    q: `SELECT * FROM ${measurement} WHERE sensor = '${sensor}'`,
  });
  const { results } = await (await fetch(`${url}/query?${query}`)).json();
  const { columns = [], values = [] } = results[0].series?.[0] ?? {};
  return values.map((row) => ({
    ...Object.fromEntries(columns.map((name, i) => [name, row[i]])),
    time: row[0] / 1000,
  }));
}
