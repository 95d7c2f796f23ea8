import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Publisher } from '../../ingest/mqtt/publisher.ts';
import { DEFAULT_HTTP_ADDRESS, DEFAULT_MQTT_ADDRESS } from '../../settings/connections.ts';
import { loadSettings } from '../../settings/load.ts';
import type { Settings } from '../../settings/schema.ts';
import { brokerOf, tryListening } from '../connections.ts';
import { Controller } from '../controller.ts';
import { feedDemo, withDemoSensors } from './scene.ts';

const ANY_FREE_PORT = '127.0.0.1:0';

export interface DemoOptions {
  /** Settings to run on, in place of a store that is thrown away. */
  readonly config: string | undefined;
  readonly onStart: (controller: Controller) => void;
  readonly stopped: Promise<void>;
}

/** Runs the live service, and feeds it over MQTT from a simulated array. */
export async function runDemo({ config, onStart, stopped }: DemoOptions): Promise<void> {
  const scratch = await mkdtemp(join(tmpdir(), 'crestline-demo-'));
  const feeding = new AbortController();
  let controller: Controller | undefined;
  let publisher: Publisher | undefined;
  try {
    const settings = withDemoSensors(config === undefined ? await passingSettings(scratch) : loadSettings(config));
    controller = await Controller.start(() => settings, { simulated: true });
    publisher = await Publisher.connect(brokerOf(settings.mqtt, settings.mqtt.url ?? controller.mqttUrl ?? ''));
    onStart(controller);
    await Promise.race([stopped, feedDemo(publisher, feeding.signal)]);
  } finally {
    feeding.abort();
    await publisher?.close();
    await controller?.stop();
    await rm(scratch, { recursive: true });
  }
}

/** The demo must start on any machine, so it gives way where a usual port is taken. */
async function passingSettings(storePath: string): Promise<Settings> {
  const ifFree = (address: string): Promise<string> =>
    tryListening(address, 'listen').then(
      () => address,
      () => ANY_FREE_PORT,
    );
  const defaults = loadSettings(undefined);
  return {
    ...defaults,
    store: { ...defaults.store, path: storePath },
    mqtt: { ...defaults.mqtt, listen: await ifFree(DEFAULT_MQTT_ADDRESS) },
    http: { ...defaults.http, listen: await ifFree(DEFAULT_HTTP_ADDRESS) },
  };
}
