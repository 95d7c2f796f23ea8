import { MessageReader } from '../ingest/messages/message-reader.ts';
import { probeBroker } from '../ingest/mqtt/probe.ts';
import { explain } from '../kafka/client.ts';
import { Rights } from '../kafka/rights.ts';
import { messageOf } from '../model/errors.ts';
import { withDeadline } from '../platform/deadline.ts';
import { DEFAULT_MQTT_ADDRESS } from '../settings/connections.ts';
import type { Settings } from '../settings/schema.ts';
import { Secrets } from '../settings/secrets.ts';
import { checkFolderCanBeUsed } from '../sinks/files.ts';
import { readingsTopicOf } from './cluster/topic.ts';
import { brokerOf, readTls, tryListening } from './connections.ts';
import type { Finding, Role } from './parts.ts';
import { sinksFrom } from './sinks.ts';
import { SiteRegistry } from './site-registry.ts';

/** In ms. */
const DEADLINE = 30_000;

type Attempt = (remark: (text: string) => void) => Promise<unknown>;

/** Tries everything that `run` would need, side by side, and changes nothing. Throws an InputError for a faulty file. */
export async function checkConnections(settings: Settings, role: Role = 'all'): Promise<Finding[]> {
  const { store, mqtt, http, cluster } = settings;
  await SiteRegistry.open(settings);
  for (const { tls } of [mqtt, http]) readTls(tls);
  const sinks = role === 'ingest' ? [] : await sinksFrom(settings.sinks, () => undefined);

  const attempts: Record<string, Attempt> = {
    store: () => checkFolderCanBeUsed(store.path),
    ...(role !== 'solve' && { mqtt: mqttAttempt(settings) }),
    http: () => tryListening(http.listen, 'http.listen'),
    ...Object.fromEntries(sinks.map((sink): [string, Attempt] => [sink.name, (remark) => sink.probe(remark)])),
    ...((cluster.kafka || role !== 'all') && { cluster: await clusterAttempt(settings, role) }),
  };
  const secrets = new Secrets();
  secrets.learn(settings);
  return Promise.all(
    Object.entries(attempts).map(async ([part, attempt]) => {
      const remarks: string[] = [];
      const attempted = attempt((text) => remarks.push(secrets.hide(text)));
      const problem = await withDeadline(attempted, DEADLINE).then(() => undefined, messageOf);
      return { part, problem: problem && secrets.hide(problem), remarks };
    }),
  );
}

function mqttAttempt({ mqtt, feeds }: Settings): Attempt {
  const { url, listen = DEFAULT_MQTT_ADDRESS } = mqtt;
  if (!url) return () => tryListening(listen, 'mqtt.listen');
  return (remark) => probeBroker(brokerOf(mqtt, url), new MessageReader(feeds, mqtt), remark);
}

/** The ingest role writes the readings' topic, and the solve role reads it as one of a group. */
async function clusterAttempt(settings: Settings, role: Role): Promise<Attempt> {
  const { kafka, topic, partitions } = await readingsTopicOf(settings);
  const use = { write: role !== 'solve', read: role !== 'ingest' };
  const prove = async (rights: Rights, remark: (text: string) => void): Promise<void> => {
    remark(await rights.serverVersion());
    const lacks = [
      ...(await rights.lacksToUse({ topic, numPartitions: partitions }, use)),
      ...(use.read ? await rights.lacksToJoin(settings.cluster.group) : []),
    ];
    if (lacks.length > 0) throw new Error(lacks.join('; '));
  };
  return (remark) =>
    Rights.ask(kafka, (rights) => prove(rights, remark)).catch((error: unknown) => {
      throw new Error(explain(error));
    });
}
