import { connectOnce } from '../ingest/mqtt/broker.ts';
import { asAdmin } from '../kafka/client.ts';
import { messageOf } from '../model/errors.ts';
import { withDeadline } from '../platform/deadline.ts';
import { DEFAULT_MQTT_ADDRESS } from '../settings/connections.ts';
import type { Settings } from '../settings/schema.ts';
import { Secrets } from '../settings/secrets.ts';
import { checkFolderCanBeUsed } from '../sinks/files.ts';
import { brokerOf, kafkaOf, readTls, tryListening } from './connections.ts';
import { sinksFrom } from './sinks.ts';
import { SiteRegistry } from './site-registry.ts';

/** In ms. */
const DEADLINE = 15_000;

export interface Finding {
  readonly part: string;
  readonly problem: string | undefined;
}

/** Tries everything that `run` would need, side by side, and changes nothing. Throws an InputError for a faulty file. */
export async function checkConnections(settings: Settings): Promise<Finding[]> {
  const { store, mqtt, http, sinks, cluster } = settings;
  await SiteRegistry.open(settings);
  for (const { tls } of [mqtt, http]) readTls(tls);
  const { url, listen = DEFAULT_MQTT_ADDRESS } = mqtt;
  const kafka = cluster.kafka && (await kafkaOf(cluster.kafka));

  const attempts: Record<string, () => Promise<unknown>> = {
    store: () => checkFolderCanBeUsed(store.path),
    mqtt: async () => (url ? (await connectOnce(brokerOf(mqtt, url))).endAsync() : tryListening(listen, 'mqtt.listen')),
    http: () => tryListening(http.listen, 'http.listen'),
    ...Object.fromEntries((await sinksFrom(sinks)).map((sink) => [sink.name, () => sink.probe()])),
    ...(kafka && { cluster: () => asAdmin(kafka, (admin) => admin.listTopics()) }),
  };
  const secrets = new Secrets();
  secrets.learn(settings);
  return Promise.all(
    Object.entries(attempts).map(async ([part, attempt]) => {
      const problem = await withDeadline(attempt(), DEADLINE).then(() => undefined, messageOf);
      return { part, problem: problem && secrets.hide(problem) };
    }),
  );
}
