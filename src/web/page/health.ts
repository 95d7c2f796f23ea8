// What the page says of whether a sensor, and each of its figures, can be relied on.
import type { SensorSummary, ShownAlert, SiteSummary } from '../../model/api.ts';
import { ago, duration, timeOfDay } from './words.ts';

/** In ms. The surface comes a block behind, and in deep water a block is minutes. */
const STALE_AFTER = 300_000;
const FORECAST_STALE_AFTER = 15_000;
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

/** All that the page knows at one time. */
export interface Situation {
  /** By the server's clock, which the page carries on when it has lost the service. */
  readonly now: number;
  readonly isLost: boolean;
  readonly site: SiteSummary;
  readonly sensors: readonly SensorSummary[];
  /** The newest first, less the retracted. */
  readonly alerts: readonly ShownAlert[];
}

export interface Health {
  readonly tone: 'good' | 'limited' | 'bad';
  readonly label: string;
  readonly detail: string;
}

/** How old some figures are, or when they will come. */
export interface Age {
  readonly text: string;
  /** Whether newer ones should have come by now. */
  readonly isOld: boolean;
}

export function healthOf(summary: SensorSummary, situation: Situation): Health {
  const { now, isLost } = situation;
  const { forecast, rules } = summary;
  if (isLost) return { tone: 'bad', label: 'unknown', detail: 'Crestline does not answer.' };
  const health = healthOfReadings(summary, situation);
  const skill =
    forecast && now - forecast.seenUntil < FORECAST_STALE_AFTER
      ? ` Its forecast from ${forecast.source} has a skill of ${forecast.skill.toFixed(2)}.`
      : '';
  const detail = health.detail + skill;
  if (health.tone !== 'good') return { ...health, detail };
  if (rules.some(({ reason }) => reason && !PASSING.includes(reason)))
    return { tone: 'limited', label: 'unarmed', detail };
  return seaStateAge(summary, now).isOld ? { tone: 'limited', label: 'old figures', detail } : { ...health, detail };
}

function healthOfReadings(summary: SensorSummary, { now, alerts }: Situation): Health {
  const { sensor, silent, newest, newestPreview, status } = summary;
  const latest = Math.max(newest ?? -Infinity, newestPreview ?? -Infinity);
  const known = Number.isFinite(latest)
    ? `Its newest surface is from ${ago(latest, now)}.`
    : 'It has given no surface.';
  const isStale = Number.isFinite(latest) && now - latest > STALE_AFTER;
  // A rule may call a sensor silent well before its last readings are flushed.
  if (alerts.some((alert) => alert.sensor === sensor && alert.kind === 'silent' && alert.open)) {
    return { tone: 'bad', label: 'silent', detail: status?.state === 'clock-wrong' ? status.message : known };
  }
  if (status && status.state !== 'ok') {
    const tone = LIMITED.includes(status.state) ? 'limited' : 'bad';
    const label = status.state.replaceAll('-', ' ');
    return { tone, label: isStale ? `${label}, stale` : label, detail: `${status.message} ${known}` };
  }
  if (silent) return { tone: 'bad', label: 'silent', detail: known };
  if (newest === null) return { tone: 'limited', label: 'starting', detail: 'It is gathering its first minute.' };
  return { tone: isStale ? 'limited' : 'good', label: isStale ? 'stale' : 'live', detail: known };
}

export function seaStateAge({ seaState, nextSeaState, silent }: SensorSummary, now: number): Age {
  const due = nextSeaState === null || nextSeaState < now ? 'shortly' : `at about ${timeOfDay(nextSeaState, 'minute')}`;
  const lacking = silent ? 'when the sensor reports' : 'when the sensor gives some minutes of waves';
  const coming = nextSeaState === null ? lacking : due;
  if (!seaState) return { text: `The first sea state comes ${coming}.`, isOld: false };

  const { start, time, quality } = seaState;
  // After a break in the readings, the next one is further off than the span that this one describes.
  const isOld = now - time > STALE_AFTER && (nextSeaState === null || nextSeaState - time > time - start + STALE_AFTER);
  const span = `Over ${duration(time - start)}, ending ${ago(time, now)}${quality === 1 ? '' : '; suspect'}.`;
  return { text: `${span} The next comes ${coming}.`, isOld };
}

export function waterAge({ water }: SensorSummary, now: number): Age {
  if (!water) return { text: 'comes with the first surface', isOld: false };
  if (water.depth === null) return { text: `not known ${ago(water.time, now)}`, isOld: false };
  return { text: ago(water.time, now), isOld: now - water.time > STALE_AFTER };
}
