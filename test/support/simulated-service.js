// The service's way from a message to its stored records, in one thread and on a clock that the test moves.
import { onTestFinished } from 'vitest';
import { SensorClock } from '../../src/ingest/messages/clock.ts';
import { SiteRegistry } from '../../src/service/site-registry.ts';
import { Scheduler } from '../../src/service/workers/scheduler.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { Store } from '../../src/store/store.ts';
import { scratch } from './files.js';
import { START, slice } from './pipeline.js';

export class SimulatedService {
  now = START;
  /** Why each message that was set aside was. */
  rejected = [];
  /** The id, sensor and type of each record, in the order in which the workers gave them. */
  stored = [];
  #store = Store.openExclusive(scratch());
  #clocks = new Map();
  #sites;
  #scheduler;

  constructor(settings) {
    onTestFinished(() => this.#store.close());
    this.#store.database.exec('PRAGMA synchronous = OFF');
    this.#sites = sitesOf(settings);
    this.restart();
  }

  restart() {
    const clock = { steady: () => this.now, date: () => this.now };
    this.#scheduler = new Scheduler(this.#store, () => this.#sites, clock);
    this.#scheduler.setListening(true);
    for (const sensor of [...this.#store.journal.sensors(), ...this.#sites.expected]) this.#wake(sensor);
    this.#work();
  }

  reload(settings) {
    const before = this.#sites;
    this.#sites = sitesOf(settings);
    this.#scheduler.restart((sensor) => this.#sites.differs(before, sensor));
    this.#work();
  }

  reprocess(sensor) {
    this.#scheduler
      .wake(sensor)
      .backfills.addRevision({ requested: this.now, sensor, start: -Infinity, end: Infinity });
    this.#work();
  }

  /** Moves the clock on, a second at a time. */
  waitUntil(time) {
    while (this.now < time) {
      this.now = Math.min(time, this.now + 1000);
      this.#work();
    }
  }

  /** One message, which arrives at a time. */
  receive(sensor, readings, arrival = readings.time.at(-1)) {
    this.waitUntil(arrival);
    this.journal(sensor, readings);
    this.#wake(sensor);
    this.#work();
  }

  /** One that is taken now, and not yet processed. */
  journal(sensor, readings) {
    const clock = this.#clocks.get(sensor) ?? new SensorClock();
    this.#clocks.set(sensor, clock);
    try {
      const { site } = this.#sites.optionsOf(sensor.split('/')[0]);
      this.#store.journal.append(clock.follow({ ...readings, sensor }, site, this.now), this.now);
    } catch (error) {
      this.rejected.push(error.message);
    }
  }

  /** Sends readings as they are taken, so many to a message. `stampOf` is the sensor's clock. */
  stream(sensor, readings, size, stampOf = (time) => time) {
    for (let i = 0; i < readings.time.length; i += size) {
      const message = slice(readings, i, i + size);
      this.receive(
        sensor,
        { ...message, time: message.time.map((time) => stampOf(time, message.time[0])) },
        message.time.at(-1),
      );
    }
  }

  /** In order of time. Alerts are in the order in which they were stored. */
  records(sensor, type) {
    const { results } = this.#store;
    if (type !== 'alert') return results.earliest(sensor, type, { limit: 1e6 });
    return results.alertsAfter(0, 1e6).flatMap(({ item }) => (item.sensor === sensor ? item : []));
  }

  #wake(sensor) {
    if (sensor !== 'air' && !sensor.includes('/')) this.#scheduler.wake(sensor);
  }

  #work() {
    const { results, progress } = this.#store;
    for (let hasMore = true; hasMore; ) {
      const report = this.#scheduler.work(0);
      for (const step of report.steps.values()) {
        if (step.failure) throw new Error(step.failure);
        for (const result of step.results) results.append(result, this.now);
        this.stored.push(...step.results.map(({ id, sensor, type }) => ({ id, sensor, type })));
        if (step.results.length > 0) progress.saveSensor(step);
        if (step.openAlerts) progress.saveOpenAlerts(step.sensor, step.openAlerts);
      }
      hasMore = report.hasMore;
    }
  }
}

/** A barometer must have the id `air`. Previews cost more than all the rest, so a test that wants them says so. */
function sitesOf({ defaults, ...rest }) {
  const settings = settingsSchema.parse({ defaults: { preview: false, ...defaults }, ...rest });
  return new SiteRegistry({ settings, files: [] });
}
