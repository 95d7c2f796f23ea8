import { connectOnce } from '../ingest/mqtt/broker.ts';
import { messageOf } from '../records/errors.ts';
import { DEFAULT_MQTT_ADDRESS, type Settings } from '../settings/schema.ts';
import { withDeadline } from '../sinks/deadline.ts';
import { checkFolderCanBeUsed } from '../sinks/files.ts';
import { tryListening } from './listen.ts';
import { sinksFrom } from './sinks.ts';

/** In ms. */
const DEADLINE = 15_000;

export interface Finding {
  readonly part: string;
  readonly problem: string | undefined;
}

/** Tries everything that `run` would need, side by side, and changes nothing. */
export function checkConnections({ store, mqtt, http, sinks }: Settings): Promise<Finding[]> {
  const { url, listen = DEFAULT_MQTT_ADDRESS } = mqtt;
  const attempts: [string, Promise<unknown>][] = [
    ['store', checkFolderCanBeUsed(store.path)],
    [
      'mqtt',
      url ? connectOnce({ ...mqtt, url }).then((client) => client.endAsync()) : tryListening(listen, 'mqtt.listen'),
    ],
    ['http', tryListening(http.listen, 'http.listen')],
    ...sinksFrom(sinks).map((sink): [string, Promise<void>] => [sink.name, sink.probe()]),
  ];
  return Promise.all(
    attempts.map(async ([part, attempt]) => {
      const problem = await withDeadline(attempt, DEADLINE).then(() => undefined, messageOf);
      return { part, problem };
    }),
  );
}
