import type { AlertRecord } from './alert.ts';
import { QUALITY } from './quality.ts';

function metres(value: number | null): string {
  return value === null ? 'unknown size' : `${Number(value.toPrecision(3))} m`;
}

function whatOf({ kind, state, value, threshold, detail }: AlertRecord): string {
  const size = `${state === 'early' ? 'about ' : ''}${metres(value)}`;
  const limit = ` (threshold ${metres(threshold)})`;
  const isOver = state === 'cleared';
  return {
    waveHeight: `a wave of ${size}${limit}`,
    crest: `a crest of ${size}${limit}`,
    level: `the surface at ${size} on the datum${limit}`,
    freak: `a freak wave of ${size}${limit}`,
    solitary: `a solitary wave of ${size}${limit}`,
    longWave: `a long wave of ${size} against the tide${limit}`,
    hm0: `a significant wave height of ${size}${limit}`,
    silent: isOver ? 'the sensor is heard again' : 'the sensor is silent',
    faulty: isOver ? 'the sensor is sound again' : `the sensor is faulty. ${detail?.replace(/\.$/, '')}`,
    test: 'this is a test of the alerts, and needs no action',
  }[kind];
}

/** What an alert says, without its sensor or its time. */
export function alertSummary(alert: AlertRecord): string {
  const { state, value, threshold, quality, breaking } = alert;
  if (state !== 'retracted') {
    const remarks = [breaking && 'near or beyond breaking', quality !== QUALITY.good && 'of doubtful size'];
    return [whatOf(alert), ...remarks].filter(Boolean).join(', ');
  }
  if (value === null || threshold === null) return 'the final surface has no such wave';
  return value < threshold
    ? `it was only ${metres(value)} (threshold ${metres(threshold)})`
    : 'its readings were flagged';
}

/** One line for a person. `count` is the number of alerts that it stands for. */
export function alertText(alert: AlertRecord, count = 1): string {
  const { sensor, rule, state, time, late, arrivals = [] } = alert;
  const when = `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  const reaches = arrivals.map((arrival) => `${arrival.sensor} ${((arrival.time - time) / 1000).toFixed(1)} s later`);
  return [
    `${late ? 'Late: ' : ''}${rule} at ${sensor}, ${state}, ${when}: ${alertSummary(alert)}.`,
    ...(reaches.length > 0 && state !== 'retracted' ? [`It reaches ${reaches.join(', ')}.`] : []),
    ...(count > 1 ? [`This stands for ${count} alerts since the last notice.`] : []),
  ].join(' ');
}
