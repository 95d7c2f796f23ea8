import type { SensorSummary } from '../../model/api.ts';

/** In ms. The surface comes a block behind, and in deep water a block is minutes. */
const STALE_AFTER = 600_000;
const FORECAST_STALE_AFTER = 15_000;
const COMPASS = ['N', 'NNE', 'NE', 'ENE', 'E', 'ESE', 'SE', 'SSE', 'S', 'SSW', 'SW', 'WSW', 'W', 'WNW', 'NW', 'NNW'];
/** A sensor in these states still gives what it can. */
const LIMITED = [
  'too-slow',
  'too-deep',
  'too-short',
  'bridged',
  'spike',
  'rough',
  'exposed',
  'arrival-time',
  'no-current',
  'clock-step',
  'clock-shifted',
  'old-barometer',
];
/** Every sensor begins with rules that are unarmed for these reasons, and they pass by themselves. */
const PASSING = ['starting', 'learning-tide', 'learning-forecast', 'gap'];

export function measure(value: number | null | undefined, digits: number, unit: string): string {
  if (typeof value !== 'number') return '–';
  return `${Math.abs(value) < 10 ** digits ? value.toPrecision(digits) : Math.round(value)} ${unit}`;
}

export function bearing(degrees: number | null | undefined): string {
  return typeof degrees === 'number' ? `${COMPASS[Math.round(degrees / 22.5) % 16]} ${Math.round(degrees)}°` : '–';
}

/** In the viewer's own zone, with the date unless it is today's. */
export function when(time: number): string {
  const date = new Date(time);
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday
    ? date.toLocaleTimeString()
    : date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}

export interface Health {
  readonly tone: 'good' | 'limited' | 'bad';
  readonly label: string;
  readonly detail: string;
}

/** `now` is by the server's clock. */
export function healthOf(summary: SensorSummary, now: number): Health {
  const health = healthOfReadings(summary, now);
  const unarmed = summary.rules.filter(({ armed }) => !armed);
  const { forecast } = summary;
  const skill =
    forecast && now - forecast.seenUntil < FORECAST_STALE_AFTER
      ? [`Its forecast from ${forecast.source} has a skill of ${forecast.skill.toFixed(2)}.`]
      : [];
  const detail = [
    health.detail,
    ...skill,
    ...unarmed.map(({ rule, message }) => `${rule} is unarmed. ${message}`),
  ].join(' ');
  const isBlind = health.tone === 'good' && unarmed.some(({ reason = '' }) => !PASSING.includes(reason));
  return isBlind ? { tone: 'limited', label: 'unarmed', detail } : { ...health, detail };
}

function healthOfReadings({ silent, newest, status }: SensorSummary, now: number): Health {
  const known = newest === null ? 'It has given no surface.' : `The surface is final to ${when(newest)}.`;
  const isStale = newest !== null && now - newest > STALE_AFTER;
  if (status && status.state !== 'ok') {
    const tone = LIMITED.includes(status.state) ? 'limited' : 'bad';
    const label = status.state.replaceAll('-', ' ');
    return { tone, label: isStale ? `${label}, stale` : label, detail: `${status.message} ${known}` };
  }
  if (silent) return { tone: 'bad', label: 'silent', detail: known };
  if (newest === null) return { tone: 'limited', label: 'starting', detail: 'It is gathering its first minute.' };
  return { tone: isStale ? 'limited' : 'good', label: isStale ? 'stale' : 'live', detail: known };
}
