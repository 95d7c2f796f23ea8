// How the sea changes along a line of sensors.
import { max } from 'd3-array';
import type { SeaStateRecord } from './results.ts';

/** In ms: sea states that end within this of each other describe one time. */
const SAME_TIME = 30_000;
/** As a share of the line. Between nearer sensors, a loss would be all chance. */
const LEAST_REACH = 0.1;

/** What a transect takes from a sea state. */
export type LineState = Pick<
  SeaStateRecord,
  'sensor' | 'time' | 'depth' | 'hm0' | 'energyFlux' | 'level' | 'breakingShare' | 'quality'
> & { readonly distance: number };

export interface Station extends LineState {
  /** In W/m²: the energy flux that is lost for each metre from a station on the deeper side. */
  readonly fluxLoss: number | null;
}

/** The sea states of one line at one time, in order of distance. */
export interface Transect {
  readonly time: number;
  readonly stations: readonly Station[];
}

/** None if its sensor is not on a line. */
export function lineStateOf(state: SeaStateRecord): LineState[] {
  const { sensor, time, lineDistance: distance, depth, hm0, energyFlux, level, breakingShare, quality } = state;
  return distance === undefined
    ? []
    : [{ sensor, time, distance, depth, hm0, energyFlux, level, breakingShare, quality }];
}

/** From the sea states of one line. A time that only one sensor has gives none. */
export function transectsOf(states: readonly LineState[]): Transect[] {
  const groups: LineState[][] = [];
  for (const state of states.toSorted((a, b) => a.time - b.time)) {
    const group = groups.at(-1) ?? [];
    const joins = state.time - group[0]?.time <= SAME_TIME && !group.some(({ sensor }) => sensor === state.sensor);
    if (joins) group.push(state);
    else groups.push([state]);
  }
  return groups
    .filter((group) => group.length > 1)
    .map((group) => ({ time: group[0].time, stations: stationsOf(group) }));
}

/** Those that have as many stations as any. */
export function fullest(transects: readonly Transect[]): Transect[] {
  const most = max(transects, ({ stations }) => stations.length);
  return transects.filter(({ stations }) => stations.length === most);
}

function stationsOf(states: readonly LineState[]): Station[] {
  const ordered = states.toSorted((a, b) => a.distance - b.distance);
  const isDeepFirst = (ordered[0].depth ?? 0) >= (ordered[ordered.length - 1].depth ?? 0);
  const reach = LEAST_REACH * (ordered[ordered.length - 1].distance - ordered[0].distance);
  return ordered.map((state) => {
    const before = isDeepFirst
      ? ordered.findLast(({ distance }) => distance <= state.distance - reach)
      : ordered.find(({ distance }) => distance >= state.distance + reach);
    const lost = (before?.energyFlux ?? Number.NaN) - (state.energyFlux ?? Number.NaN);
    const loss = lost / Math.abs(state.distance - (before?.distance ?? 0));
    return { ...state, fluxLoss: Number.isFinite(loss) ? Number(loss.toPrecision(4)) : null };
  });
}
