// Some of one sensor's entries in a single row. Each comes back as it was, so nothing that reads the journal can tell.
import type { SensorReadings } from '../model/readings.ts';
import { pack, unpack } from './packing.ts';

export interface JournalEntry extends SensorReadings {
  readonly seq: number;
  /** Of its latest reading, by the sensor's own clock. */
  readonly lastTime: number;
  readonly received: number;
  readonly kafkaOffset: number | null;
}

/** The columns of a block, in order. Add only to the end. */
const OF_EACH_ENTRY = ['seq', 'lastTime', 'received', 'kafkaOffset', 'clockShift'] as const;
const OF_EACH_READING = ['time', 'pressure', 'velocityEast', 'velocityNorth'] as const;

type Labels = Pick<JournalEntry, 'unit' | 'reference' | 'stampedOnArrival'>;

export function packEntries(entries: readonly JournalEntry[]): Buffer {
  const labels = entries.map(
    ({ unit, reference, stampedOnArrival }): Labels => ({ unit, reference, stampedOnArrival }),
  );
  return pack(JSON.stringify(labels), [
    ...OF_EACH_ENTRY.map((name) => entries.map((entry) => entry[name] ?? null)),
    ...OF_EACH_READING.flatMap((name) => {
      const parts = entries.map((entry) => entry[name] ?? []);
      return [parts.map(({ length }) => length), parts.flatMap((part) => [...part])];
    }),
  ]);
}

export function unpackEntries(sensor: string, packed: ArrayBuffer | Uint8Array): JournalEntry[] {
  const { text, columns } = unpack(packed);
  const [seq, lastTime, received, kafkaOffset, clockShift, ...ofReadings] = columns;
  const [time, pressure, velocityEast, velocityNorth] = OF_EACH_READING.map((_, i) =>
    cut(ofReadings[2 * i + 1], ofReadings[2 * i]),
  );
  return JSON.parse(text).map(
    ({ unit, reference, stampedOnArrival }: Labels, i: number): JournalEntry => ({
      seq: seq[i],
      sensor,
      lastTime: lastTime[i],
      received: received[i],
      clockShift: clockShift[i],
      kafkaOffset: Number.isNaN(kafkaOffset[i]) ? null : kafkaOffset[i],
      time: time[i] as Float64Array,
      pressure: pressure[i] as Float64Array,
      velocityEast: velocityEast[i],
      velocityNorth: velocityNorth[i],
      unit,
      reference,
      stampedOnArrival,
    }),
  );
}

/** Undefined for each part that is empty. */
function cut(values: Float64Array, lengths: Float64Array): (Float64Array | undefined)[] {
  let end = 0;
  return Array.from(lengths, (length) => {
    end += length;
    return length > 0 ? values.subarray(end - length, end) : undefined;
  });
}
