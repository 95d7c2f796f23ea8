// The table of docs/forecasts.md: how the warnings do on each simulated line of gauges.
import { from } from 'rxjs';
import { recoverSea } from '../dist/index.js';
import { median } from '../dist/solver/numerics/arrays.js';
import { beach, warningScores } from '../test/support/beaches.js';
import { printTable } from './measure.mjs';

const LINES = [
  ['steep-beach', 'e'],
  ['sneaker-wave', 'e'],
  ['gentle-swell', 'e'],
  ['swell-surf', 'c'],
  ['storm-surf', 'c'],
  ['swell-surf', 'e'],
  ['storm-surf', 'e'],
  ['long-line', 'd'],
  ['confused-line', 'd'],
];

function warningRow([name, target]) {
  const { gauges, settings, readings, crests } = beach(name, target);
  const records = [];
  const alertsAt = (crest) => {
    const alerts = [{ name: 'high', crest, ahead: true, sensors: [target] }];
    from(readings)
      .pipe(recoverSea({ ...settings, alerts }))
      .subscribe((record) => records.push(record));
    return records.filter(({ type }) => type === 'alert');
  };
  const { threshold, hits, misses, clearMisses, falseWarnings, clearlyFalse, leads } = warningScores(crests, alertsAt);
  const skills = records.filter(({ type }) => type === 'forecast').map(({ skill }) => skill);
  const { x, depth } = gauges[target];
  return [
    name,
    `${x.toFixed(0)} m, from ${gauges.a.depth.toFixed(0)} to ${depth.toFixed(1)} m deep`,
    median(skills.slice(skills.length / 2)).toFixed(2),
    threshold.toFixed(2),
    hits,
    `${misses} (${clearMisses})`,
    `${falseWarnings} (${clearlyFalse})`,
    leads.length > 0 ? `${median(leads).toFixed(0)}, ${Math.min(...leads).toFixed(0)}` : 'unarmed',
  ];
}

export function printWarnings() {
  printTable(
    'Warnings ahead',
    [
      'Sea',
      'Distance and depths',
      'Skill',
      'Threshold (m)',
      'Hits',
      'Misses',
      'False warnings',
      'Median and least lead (s)',
    ],
    LINES.map(warningRow),
  );
}
