import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';

/** What `/metrics` gives. Only the rules' arming has a series for each sensor, as there may be thousands. */
export class Metrics {
  readonly registry = new Registry();
  readonly taken = this.counter('readings', 'Readings that were taken and acknowledged');
  readonly rejected = this.counter('messages_rejected', 'Messages that could not be read, and were set aside');
  readonly late = this.counter('readings_late', 'Readings that came after later ones had been used');
  readonly notices = this.counter('readings_flagged', 'Readings that were filled in, flagged or set aside', 'cause');
  readonly turnedAway = this.counter('access_refused', 'Connections and messages that the embedded broker refused');
  readonly filtersRefused = this.counter('subscriptions_refused', "Filters that the user's broker refused", 'filter');
  readonly unknownTopics = this.counter('unknown_topic_messages', 'Messages on a topic that no feed has', 'topic');
  readonly undelivered = this.counter('broker_dropped', "Messages that the embedded broker's subscribers did not get");
  readonly solves = this.counter('solves', 'Segments given to the steady solver');
  readonly iterations = this.counter('solver_iterations', "The steady solver's iterations");
  readonly solveFailures = this.counter('solve_failures', 'Segments that did not converge');
  readonly sensorFailures = this.counter('sensor_failures', "Times that a sensor's pipeline failed and started afresh");
  readonly workerDeaths = this.counter('worker_deaths', 'Worker threads that died and were replaced');
  readonly delivered = this.counter('sink_records', 'Records that a sink was done with', 'sink');
  readonly refused = this.counter('sink_refused', 'Records that a sink refused for good, and were set aside', 'sink');
  readonly dropped = this.counter('records_dropped', 'Records deleted for lack of room before every sink had them');

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  /** Adds a figure that is measured when it is asked for: one value, or one for each sink. */
  gauge(name: string, help: string, measure: () => number | Record<string, number>): void {
    this.labelledGauge(name, help, ['sink'], () => {
      const measured = measure();
      return typeof measured === 'number'
        ? [[{}, measured]]
        : Object.entries(measured).map(([sink, value]) => [{ sink }, value]);
    });
  }

  labelledGauge(
    name: string,
    help: string,
    labelNames: string[],
    measure: () => (readonly [Record<string, string>, number])[],
  ): void {
    new Gauge({
      name: `crestline_${name}`,
      help,
      labelNames,
      registers: [this.registry],
      collect() {
        this.reset();
        for (const [labels, value] of measure()) this.set(labels, value);
      },
    });
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `crestline_${name}_total`, help, labelNames, registers: [this.registry] });
  }
}
