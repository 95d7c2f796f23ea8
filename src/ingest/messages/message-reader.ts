import { InputError } from '../../model/errors.ts';
import type { Feed } from '../../model/feed.ts';
import { currentMeterId, type SensorReadings } from '../../model/readings.ts';
import { LINE_END } from '../files/text/lines.ts';
import { DateReader } from '../times.ts';
import { csvEntries } from './csv-line.ts';
import type { Entry, Fields } from './entry.ts';
import { type EntryReadings, MAX_SAMPLES_PER_MESSAGE, readingsOf } from './entry-readings.ts';
import { jsonEntries, parseJson } from './json.ts';
import { isLineProtocol, lineProtocolEntries } from './line-protocol.ts';
import { isSenml, senmlEntries } from './senml.ts';
import { BUILT_IN_FEEDS, filterOf, matchTopic } from './topics.ts';

export const MAX_PAYLOAD_BYTES = 1 << 20;
const decoder = new TextDecoder();

/** Reads messages as the feeds describe them. */
export class MessageReader {
  private readonly dates = new Map<Feed, DateReader>();
  private readonly builtIn: readonly Feed[];

  constructor(
    private readonly feeds: readonly Feed[],
    { builtInTopics = true } = {},
  ) {
    this.builtIn = builtInTopics ? BUILT_IN_FEEDS : [];
  }

  /** What to subscribe to. */
  get filters(): string[] {
    return [...new Set([...this.feeds, ...this.builtIn].map(filterOf))];
  }

  /** Those that the user counts on: the feeds' own, or else the built-in one for pressures. */
  get requiredFilters(): string[] {
    return (this.feeds.length > 0 ? this.feeds : this.builtIn.slice(0, 1)).map(filterOf);
  }

  accepts(topic: string): boolean {
    return this.feedsOf(topic).length > 0;
  }

  /** The sensors that a topic itself names. Others may be named in its messages. */
  sensorsIn(topic: string): string[] {
    return this.feedsOf(topic).flatMap((feed) => sensorOf(feed, topic) ?? []);
  }

  /** The readings of each sensor in a message. Throws an InputError that says what is wrong with it. */
  read(topic: string, payload: Uint8Array, arrival: number): SensorReadings[] {
    if (payload.length > MAX_PAYLOAD_BYTES) throw new InputError(`the message is over ${MAX_PAYLOAD_BYTES} bytes`);
    const feeds = this.feedsOf(topic);
    if (feeds.length === 0) throw new InputError('no feed has this topic');
    // A C string may come with its terminator.
    const text = decoder.decode(payload).replace(/\0$/, '').trim();
    if (text === '') throw new InputError('the message is empty');
    return feeds.flatMap((feed) => this.readAs(feed, topic, text, arrival));
  }

  private feedsOf(topic: string): readonly Feed[] {
    const matches = (feed: Feed): boolean => matchTopic(feed.topic, topic) !== undefined;
    const own = this.feeds.filter(matches);
    return own.length > 0 ? own : this.builtIn.filter(matches);
  }

  private readAs(feed: Feed, topic: string, text: string, arrival: number): SensorReadings[] {
    const { current, ...fields } = feed.fields;
    const entries = entriesIn(text, feed.format, current ? { ...fields, pressure: current } : fields);
    if (entries.length === 0) throw new InputError('the message has no readings');
    const dates = this.dates.get(feed) ?? new DateReader(feed.timeZone);
    this.dates.set(feed, dates);

    const sensor = sensorOf(feed, topic);
    const groups = new Map<string, EntryReadings[]>();
    let count = 0;
    for (const entry of entries) {
      const { rate = feed.rate, unit = feed.unit, reference = feed.reference } = entry;
      const readings = readingsOf({ ...entry, sensor: sensor ?? entry.sensor, rate, unit, reference }, dates, arrival);
      count += readings.time.length;
      if (count > MAX_SAMPLES_PER_MESSAGE)
        throw new InputError(`the message has over ${MAX_SAMPLES_PER_MESSAGE} readings`);
      const key = [readings.sensor, readings.unit, readings.reference, readings.stampedOnArrival].join();
      if (!groups.get(key)?.push(readings)) groups.set(key, [readings]);
    }

    return [...groups.values()]
      .map(joined)
      .map((readings) => (current ? { ...readings, sensor: currentMeterId(readings.sensor) } : readings));
  }
}

/** Entries of one sensor, with the same labels, as one run of readings. */
function joined(group: readonly EntryReadings[]): SensorReadings {
  const { velocities, ...labels } = group[0];
  const column = (of: (entry: EntryReadings) => readonly number[] | undefined): Float64Array =>
    new Float64Array(group.flatMap((entry) => of(entry) ?? entry.time.map(() => Number.NaN)));
  return {
    ...labels,
    time: column(({ time }) => time),
    pressure: column(({ pressure }) => pressure),
    ...(group.some((entry) => entry.velocities) && {
      velocityEast: column((entry) => entry.velocities?.east),
      velocityNorth: column((entry) => entry.velocities?.north),
    }),
  };
}

function sensorOf(feed: Feed, topic: string): string | undefined {
  return feed.sensor ?? matchTopic(feed.topic, topic)?.sensor;
}

/** The format is known by the content, unless the feed names it. */
function entriesIn(text: string, format: Feed['format'], fields: Fields): Entry[] {
  if (format ? format === 'json' || format === 'senml' : /^[{[]/.test(text)) {
    const message = parseJson(text);
    const asSenml = format ? format === 'senml' : isSenml(message, fields);
    return asSenml ? senmlEntries(message, fields) : jsonEntries(message, fields);
  }
  const lines = text.split(LINE_END).filter((line) => line.trim() !== '' && !line.startsWith('#'));
  const asLines = format ? format === 'line-protocol' : isLineProtocol(text);
  return asLines ? lineProtocolEntries(lines, fields) : csvEntries(lines, fields);
}
