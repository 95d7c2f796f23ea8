import { COLOURS, escapeText, FIGURE_WIDTH, rounded } from '../../figures/svg.ts';
import { QUALITY } from '../../model/quality.ts';
import { entriesOf, SEA_STATE_QUANTITIES } from '../../model/quantities.ts';
import type { Job } from '../deployment.ts';
import type { Findings } from '../findings.ts';
import type { Tally } from '../summary.ts';
import { summaryRows } from '../summary.ts';
import { largestWaveChart, seaStateChart, spectrumChart, surfaceChart, TimeAxis } from './charts.ts';
import type { Digest } from './digest.ts';

const STYLE = `
body { max-width: ${FIGURE_WIDTH}px; margin: 0 auto; padding: 1rem; background: #fff; color: ${COLOURS.ink}; font: 15px/1.4 system-ui, sans-serif }
h1 { overflow-wrap: anywhere }
h2 { margin-top: 2rem; font-size: 1.2rem }
section > svg { max-width: 100% }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.6rem 0.2rem 0; border-bottom: 1px solid ${COLOURS.grid}; text-align: left; vertical-align: top }
th { color: ${COLOURS.muted}; font-weight: normal }`;

/** These need a datum or an array, and are left out where there is none. */
const NOT_ALWAYS_SET = new Set(['level', 'direction', 'spread', 'measuredCelerity', 'modelCelerity']);

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeText(cell)}</${tag}>`).join('')}</tr>`;
  return `<table>${row('th', header)}${rows.map((cells) => row('td', cells)).join('\n')}</table>`;
}

function section(title: string, ...parts: readonly string[]): string {
  return `<section><h2>${title}</h2>\n${parts.join('\n')}</section>`;
}

function timeText(time: number, dated: boolean): string {
  return dated ? `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC` : `${(time / 1000).toFixed(1)} s`;
}

function roughestSea({ roughest: state }: Tally, { seaStates }: Digest, dated: boolean): string {
  if (!state) return '<p>No stretch of the record is long enough to describe.</p>';
  const rows = entriesOf(SEA_STATE_QUANTITIES)
    .filter(([name]) => state[name] !== null || !NOT_ALWAYS_SET.has(name))
    .map(([name, { description, unit }]) => {
      const value = state[name] ?? null;
      return [
        description,
        value === null
          ? 'unknown'
          : `${rounded(value, name === 'waveCount' ? 9 : 3)} ${unit === '1' ? '' : unit.replace(/ (\w)-1/, '/$1')}`,
      ];
    });
  const span = `${timeText(state.start, dated)} to ${timeText(state.time, dated)}`;
  return table([seaStates.length > 1 ? `At its roughest, ${span}` : span, ''], rows);
}

function largestWaves({ largestWaves: waves }: Digest, dated: boolean): string {
  if (waves.length === 0) return '<p>No wave stands out from the noise.</p>';
  const rows = waves.map(({ time, height, crest, period, method, quality }) => [
    timeText(time, dated),
    ...[height, crest, period].map((value) => value.toPrecision(3)),
    method,
    quality === QUALITY.good ? 'good' : 'suspect',
  ]);
  return table(['Crest at', 'Height (m)', 'Crest (m)', 'Period (s)', 'Method', 'Quality'], rows);
}

/** One page with no scripts or links, so that it can be mailed or archived. */
export function reportOf(job: Job, findings: Findings, tally: Tally, digest: Digest): string {
  const { dated } = job.recording;
  const { first, last } = tally.surface;
  const axis = new TimeAxis(first, last, timeText(first, dated));
  const title = escapeText(`Waves at ${job.sensor}`);

  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${section('Surface', digest.buckets.length > 0 ? surfaceChart(digest, axis) : '<p>No reading gives a surface.</p>')}
${section('Sea state', seaStateChart(digest, axis), roughestSea(tally, digest, dated))}
${digest.spectrumSum ? section('Spectrum', spectrumChart(digest)) : ''}
${section('Largest waves', largestWaveChart(digest), largestWaves(digest, dated))}
${section('Quality of the data', table([], summaryRows(job, findings, tally)))}
</body></html>
`;
}
