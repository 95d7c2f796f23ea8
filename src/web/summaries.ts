// The service, its sensors and its lines at a glance.
import { group } from 'd3-array';
import type { NamedTransect, SensorCondition, SensorSummary, SiteSummary } from '../model/api.ts';
import { fullest, lineStateOf, transectsOf } from '../model/transect.ts';
import type { Store } from '../store/store.ts';

/** What the API draws on. */
export interface Sources {
  readonly store: Store;
  readonly sensors: () => readonly SensorCondition[];
  readonly placeOf: (sensor: string) => SensorSummary['place'] | undefined;
  readonly arrayOf: (sensor: string) => string | undefined;
  /** Whether the readings are the demo's. */
  readonly simulated: boolean;
  /** What is not ready, by the name of the part. */
  readonly problems: () => Record<string, string>;
  readonly mqtt: () => SiteSummary['mqtt'];
}

export function siteSummary({ simulated, problems, mqtt }: Sources): SiteSummary {
  return { simulated, time: Date.now(), problems: problems(), mqtt: mqtt() };
}

export function sensorSummaries({ store: { results, series }, sensors, placeOf }: Sources): SensorSummary[] {
  return sensors().map((condition) => {
    const { sensor } = condition;
    const [segment = null] = results.latest(sensor, 'segment').map(({ profile, ...figures }) => figures);
    const [seaState = null] = results
      .latest(sensor, 'sea-state')
      .map(({ spectrum, directionalSpectrum, ...figures }) => figures);
    const [forecast = null] = results
      .latest(sensor, 'forecast')
      .map(({ source, seenUntil, skill }) => ({ source, seenUntil, skill }));
    const water = series.latestLevel(sensor) ?? null;
    const newest = water?.time ?? null;
    const newestPreview = results.latestTime(sensor, 'preview') ?? null;
    return { ...condition, newest, newestPreview, forecast, place: placeOf(sensor) ?? null, segment, seaState, water };
  });
}

/** For each line: the newest that has as many of its sensors as any of the last few. */
export function latestTransects({ store: { results }, sensors, arrayOf }: Sources): NamedTransect[] {
  const arrays = group(sensors(), ({ sensor }) => arrayOf(sensor));
  return [...arrays].flatMap(([array, members]) => {
    if (array === undefined) return [];
    const states = members.flatMap(({ sensor }) => results.latest(sensor, 'sea-state', { limit: 2 }));
    const latest = fullest(transectsOf(states.flatMap(lineStateOf))).at(-1);
    return latest ? { array, ...latest } : [];
  });
}
