import type { MessageSource } from '../ingest/mqtt/source.ts';
import type { SiteSummary } from '../model/api.ts';
import { withDeadline } from '../platform/deadline.ts';
import { arrayOf, placeOf } from '../settings/arrays.ts';
import { type Settings, unlistedSensors } from '../settings/schema.ts';
import { WebhookSink } from '../sinks/webhook.ts';
import { Store } from '../store/store.ts';
import { createWebServer } from '../web/server.ts';
import { keysOf, readingsTopicOf } from './cluster/topic.ts';
import { listen, readTls } from './connections.ts';
import { CurrentSettings } from './current-settings.ts';
import { Deliveries } from './deliveries.ts';
import { Housekeeping } from './housekeeping.ts';
import { type Destination, Intake } from './intake.ts';
import { startSource } from './message-source.ts';
import { Metrics } from './metrics.ts';
import { HealthAlerts, startHeartbeat } from './notifications/health.ts';
import { Notifier } from './notifications/notifier.ts';
import type { Common, Part, Role } from './parts.ts';
import { Rereading } from './rereading.ts';
import { SensorList } from './sensor-list.ts';
import { mqttAlertSink, sinksFrom } from './sinks.ts';
import { Supervisor } from './workers/supervisor.ts';

/** In ms: how long the pipeline may go on catching up at a stop, and then the sinks. Docker kills a container after 10 s. */
const DRAIN = { pipeline: 3000, sinks: 4000 };
/** How often the pipeline is told whether readings can arrive, in ms. */
const LISTENING_EVERY = 100;
/** A store of up to this many bytes is read through at the start. In a larger one, damage shows when it is met. */
const LARGEST_CHECKED = 200e6;

/** Builds the parts of the live service, starts them from the store outward, and stops them in reverse. */
export class Controller {
  pageUrl = '';
  mqttUrl: string | undefined;
  private readonly stops: (() => unknown)[] = [];
  private readonly parts = new Map<string, Part>([['start', { problem: 'it is still starting' }]]);
  private readonly common: Common;
  private readonly sensors: SensorList;
  private deliveries: Deliveries | undefined;

  private constructor(
    settings: CurrentSettings,
    private readonly simulated: boolean,
  ) {
    const store = Store.openExclusive(settings.value.store.path);
    const { database } = store;
    if (database.pragma('page_count') * database.pragma('page_size') <= LARGEST_CHECKED) database.check();
    if (database.damage) settings.log.error(`Readings and alerts may be lost, as ${database.damage}.`);
    const basics = { store, settings, log: settings.log, metrics: new Metrics() };
    const housekeeping = new Housekeeping(basics, () => this.deliveries?.doneUntil() ?? 0);
    this.common = { ...basics, makeRoom: housekeeping.makeRoom };
    this.sensors = new SensorList(this.common);
    this.parts.set('store', housekeeping);
    this.parts.set('settings', settings);
    this.parts.set('database', {
      get problem() {
        return database.damage;
      },
    });
    this.stops.push(
      () => store.close(),
      () => housekeeping.stop(),
    );
  }

  /** `load` gives the settings, now and at each reload. */
  static async start(
    load: () => Settings,
    { role = 'all', simulated = false }: { role?: Role; simulated?: boolean },
  ): Promise<Controller> {
    const controller = new Controller(await CurrentSettings.open(load), simulated);
    try {
      await controller.startParts(role);
      return controller;
    } catch (error) {
      await controller.stop();
      throw error;
    }
  }

  reload(): Promise<boolean> {
    return this.common.settings.reload();
  }

  async stop(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) await stop();
  }

  private async startParts(role: Role): Promise<void> {
    const { settings } = this.common;
    await this.startWeb();
    if (role === 'ingest') await this.startIngestRole();
    else await this.startSolving(role);
    this.parts.delete('start');
    this.stops.push(startHeartbeat(this.common, () => Object.keys(this.problems()).length === 0));
    settings.log.info({ role }, 'Crestline has started.');
  }

  private async startWeb(): Promise<void> {
    const { store, settings, metrics } = this.common;
    const { http } = settings.value;
    const web = createWebServer({
      store,
      access: http,
      tls: readTls(http.tls),
      sensors: () => this.sensors.all(),
      arrayOf: (sensor) => arrayOf(settings.value, sensor),
      placeOf: (sensor) => placeOf(settings.value, sensor),
      simulated: this.simulated,
      problems: () => this.problems(),
      mqtt: () => this.describeBroker(),
      metrics: () => metrics.registry.metrics(),
    });
    this.pageUrl = `${http.tls ? 'https' : 'http'}://${await listen(web, http.listen, 'http.listen')}`;
    this.stops.push(() => web.close().closeAllConnections());
  }

  private describeBroker(): SiteSummary['mqtt'] {
    const { value, reader } = this.common.settings;
    if (this.mqttUrl === undefined) return null;
    return { url: this.mqttUrl, embedded: value.mqtt.url === undefined, topics: reader.requiredFilters };
  }

  private async startIngestRole(): Promise<void> {
    const { settings } = this.common;
    const { ReadingsProducer } = await import('../kafka/readings-topic.ts');
    let keyOf = keysOf(settings.value);
    settings.onReload(() => {
      keyOf = keysOf(settings.value);
    });
    const producer = new ReadingsProducer(await readingsTopicOf(settings.value), (sensor) => keyOf(sensor));
    this.stops.push(() => withDeadline(producer.close(), DRAIN.sinks).catch(() => undefined));
    await this.startIntake('cluster', { forward: (readings) => producer.send(readings) });
  }

  private async startSolving(role: Role): Promise<void> {
    const { common } = this;
    const { store, settings } = common;
    const topic = role === 'solve' ? await readingsTopicOf(settings.value) : undefined;
    if (topic) store.transaction(() => store.dropCopies());

    const { deliveries, notifier } = await this.startDeliveries();

    const pipeline = new Supervisor({
      ...common,
      sites: settings.sites,
      onResults: () => {
        notifier.advance();
        deliveries.wake();
      },
      beforeRevision: () => settings.reload(),
    });
    settings.onReload(() => pipeline.setSites(settings.sites));
    this.parts.set('pipeline', pipeline);
    this.stops.push(() => pipeline.stop());

    let isListening: () => boolean;
    if (topic) {
      const { SolveRole } = await import('./cluster/solve-role.ts');
      const member = new SolveRole(common, topic, pipeline, deliveries);
      this.parts.set('cluster', member);
      this.stops.push(() =>
        withDeadline(member.stop(AbortSignal.timeout(DRAIN.pipeline)), DRAIN.sinks).catch(() => undefined),
      );
      isListening = () => member.isListening;
    } else {
      this.stops.push(() => pipeline.caughtUp(AbortSignal.timeout(DRAIN.pipeline)));
      const [intake, source] = await this.startIntake('journal', { onJournalled: (sensors) => pipeline.wake(sensors) });
      this.sensors.wrongClocks = intake.wrongClocks;
      this.expectSensors(pipeline);
      settings.onReload(() => this.expectSensors(pipeline));
      if (settings.value.mqtt.publishAlerts) deliveries.addAlertSink(mqttAlertSink(source));
      isListening = () => intake.problem === undefined && source.isListening;
    }
    this.sensors.isProcessing = (sensor) => isListening() && pipeline.isProcessing(sensor);
    const timer = setInterval(() => pipeline.setListening(isListening()), LISTENING_EVERY);
    this.stops.push(() => {
      clearInterval(timer);
      pipeline.setListening(false);
    });
  }

  /** A sensor that never reports must fall silent too, and a mistyped name in a rule would leave the true sensor without it. */
  private expectSensors(pipeline: Supervisor): void {
    const { store, settings, log } = this.common;
    const neverHeard = store.progress.sensors().flatMap(({ sensor, seq }) => (seq === 0 ? sensor : []));
    pipeline.wake([...settings.sites.expected, ...neverHeard]);
    for (const { rule, sensor } of unlistedSensors(settings.value)) {
      if (store.journal.lastSeq(sensor) > 0) continue;
      log.warn({ sensor }, `The rule ${rule} names ${sensor}, which is not under sensors and has never reported.`);
    }
  }

  private async startDeliveries(): Promise<{ deliveries: Deliveries; notifier: Notifier }> {
    const { sinks } = this.common.settings.value;
    const all = await sinksFrom(sinks, (message) => this.common.log.warn(message));
    const deliveries = new Deliveries(this.common);
    for (const sink of all) deliveries.addSink(sink);
    for (const webhook of sinks.webhooks ?? []) deliveries.addWebhook(new WebhookSink(webhook));
    this.deliveries = deliveries;

    const notifier = new Notifier(this.common, () => deliveries.wake());
    this.parts.set('alerts', notifier);
    const health = new HealthAlerts(
      this.common,
      () => this.problems(),
      (notification) => deliveries.tellDirectly(notification),
    );
    this.stops.push(
      () => deliveries.stop(DRAIN.sinks),
      () => notifier.stop(),
      () => health.stop(),
    );
    return { deliveries, notifier };
  }

  private async startIntake(name: string, destination: Destination): Promise<[Intake, MessageSource]> {
    const intake = new Intake(this.common, destination);
    this.parts.set(name, intake);
    const rereading = new Rereading(this.common, intake);
    this.stops.push(
      () => intake.close(),
      () => rereading.stop(),
    );

    const source = await startSource(this.common, intake.receive);
    this.common.settings.onReload(() => source.refresh());
    this.mqttUrl = source.url;
    this.parts.set('mqtt', source);
    this.stops.push(() => source.close());
    return [intake, source];
  }

  private problems(): Record<string, string> {
    const { hide } = this.common.settings.secrets;
    return Object.fromEntries(
      [...this.parts, ...(this.deliveries?.parts ?? [])].flatMap(([name, { problem }]) =>
        problem ? [[name, hide(problem)]] : [],
      ),
    );
  }
}
