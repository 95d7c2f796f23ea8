// Runs Mosquitto, Kafka and InfluxDB on free loopback ports until Ctrl-C, and writes settings that use them.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServers } from './all.mjs';
import { scratchFolder } from './server.mjs';

const stopped = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, resolve);
});
const { urls, missing, stop } = await startServers();
for (const line of missing) console.error(`Left out: ${line}`);

const folder = scratchFolder('stack');
const settingsPath = join(folder, 'crestline.yaml');
const settings = {
  store: { path: folder },
  mqtt: { url: urls.mosquitto },
  sinks: { kafka: urls.kafka && { brokers: [urls.kafka] }, influx: urls.influx && { url: urls.influx } },
};
writeFileSync(settingsPath, JSON.stringify(settings, null, 2));

for (const [name, url] of Object.entries(urls)) if (url) console.log(`${name.padEnd(10)} ${url}`);
console.log(
  `\nIn another terminal:\n  npm start -- --config ${settingsPath}\n\nCtrl-C stops the servers and deletes their data.`,
);

await stopped;
await stop();
rmSync(folder, { recursive: true });
