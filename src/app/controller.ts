import { startEmbeddedBroker } from '../ingest/mqtt/embedded-broker.ts';
import type { MessageSource } from '../ingest/mqtt/source.ts';
import { Subscription } from '../ingest/mqtt/subscription.ts';
import { DEFAULT_MQTT_ADDRESS, type Settings, siteOf } from '../settings/schema.ts';
import { withDeadline } from '../sinks/deadline.ts';
import { Delivery } from '../sinks/delivery.ts';
import { Store } from '../store/store.ts';
import { createWebServer } from '../web/server.ts';
import { Intake } from './intake.ts';
import { listen } from './listen.ts';
import { LivePipeline } from './live-pipeline.ts';
import { createLog, type Log } from './log.ts';
import { outboxFor, sinksFrom } from './sinks.ts';

/** How long a sink may go on catching up at a stop, in ms. Docker kills a container after 10 s. */
const DRAIN_DEADLINE = 5000;

/** Builds the parts of the live service, starts them from the store outward, and stops them in reverse. */
export class Controller {
  pageUrl = '';
  mqttUrl = '';
  private readonly stops: (() => unknown)[] = [];
  private readonly parts = new Map<string, { readonly problem: string | undefined }>();

  private constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  static async start(settings: Settings, log: Log = createLog()): Promise<Controller> {
    const controller = new Controller(settings, log);
    try {
      await controller.startParts();
      return controller;
    } catch (error) {
      await controller.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) await stop();
  }

  private async startParts(): Promise<void> {
    const { settings, log } = this;
    const store = new Store(settings.store.path);
    this.stops.push(() => store.close());

    // The page's port is taken first, so that a second copy on the same settings ends before it does any work.
    this.parts.set('mqtt', { problem: 'starting' });
    const web = createWebServer({ store, problems: () => this.problems() });
    this.pageUrl = `http://${await listen(web, settings.http.listen, 'http.listen')}`;
    this.stops.push(() => web.close().closeAllConnections());

    const deliveries = this.startDeliveries(store);
    const pipeline = new LivePipeline({
      store,
      log,
      siteOf: (sensor) => siteOf(settings, sensor),
      now: () => performance.now(),
      onResults: () => {
        for (const delivery of deliveries) delivery.wake();
      },
    });
    this.parts.set('pipeline', pipeline);
    this.stops.push(() => pipeline.stop());

    const intake = new Intake(store, log, () => pipeline.wake());
    this.parts.set('journal', intake);
    this.stops.push(() => intake.close());

    const source = await this.startSource(intake);
    this.mqttUrl = source.url;
    this.parts.set('mqtt', source);
    this.stops.push(() => source.close());
  }

  private startDeliveries(store: Store): Delivery[] {
    const deliveries = sinksFrom(this.settings.sinks).map(
      (sink) => new Delivery(sink, outboxFor(sink, store), (problem) => this.logChange(sink.name, problem)),
    );
    for (const delivery of deliveries) this.parts.set(delivery.sink.name, delivery);

    this.stops.push(async () => {
      const drained = Promise.all(deliveries.map((delivery) => delivery.stop()));
      await withDeadline(drained, DRAIN_DEADLINE).catch(() =>
        this.log.warn('A sink gets the rest after the next start.'),
      );
    });
    return deliveries;
  }

  private async startSource({ receive }: Intake): Promise<MessageSource> {
    const { url, listen: address = DEFAULT_MQTT_ADDRESS, ...session } = this.settings.mqtt;
    if (url) return new Subscription({ url, ...session }, receive, (problem) => this.logChange('mqtt', problem));
    return startEmbeddedBroker((server) => listen(server, address, 'mqtt.listen'), receive);
  }

  private logChange(part: string, problem: string | undefined): void {
    if (problem === undefined) this.log.info({ part }, `${part} is connected.`);
    else this.log.warn({ part }, `${part} is not available, and is tried again: ${problem}`);
  }

  private problems(): Record<string, string> {
    return Object.fromEntries([...this.parts].flatMap(([name, { problem }]) => (problem ? [[name, problem]] : [])));
  }
}
