import { entriesOf, type Figure, SEA_STATE_FIGURES, snakeCase, WAVE_FIGURES } from './figures.ts';
import type { Result, ResultOf, ResultType } from './results.ts';

const UNIT_SUFFIXES: Readonly<Record<string, string>> = {
  '1': '',
  'W m-1': '_w_per_m',
  Hz: '_hz',
  degree: '_deg',
  'm s-1': '_m_per_s',
};

/** The file of one type of record. */
export interface ResultFile {
  readonly type: ResultType;
  readonly name: string;
  readonly header: string;
  /** Whole lines. The result must be of the file's type. */
  linesOf(result: Result): string;
}

function fileOf<Type extends ResultType>(
  type: Type,
  name: string,
  columns: readonly string[],
  linesOf: (result: ResultOf<Type>) => string,
): ResultFile {
  return { type, name, header: columns.length > 0 ? line(columns) : '', linesOf };
}

/** An unknown value is an empty cell. */
function line(cells: readonly (string | number | null)[]): string {
  return `${cells.join(',')}\n`;
}

function jsonLine(result: Result): string {
  return `${JSON.stringify(result)}\n`;
}

function columnsOf(figures: Readonly<Record<string, Figure>>): string[] {
  return entriesOf(figures).map(([name, { unit }]) => snakeCase(name) + (UNIT_SUFFIXES[unit] ?? `_${unit}`));
}

/** Without dates, times are written as the record's own seconds. */
export function resultFiles(dated: boolean): ResultFile[] {
  const timeText = dated ? isoTime : seconds;
  const [time, start] = dated ? ['time', 'start'] : ['time_s', 'start_s'];
  return [
    fileOf(
      'surface',
      'surface.csv',
      [time, 'eta_m', 'depth_m', 'method', 'quality', 'level_m', 'hydrostatic_m'],
      ({ time: times, eta, depth, method, quality, level, hydrostatic }) =>
        times
          .map((at, i) =>
            line([timeText(at), eta[i], depth[i], method[i], quality[i], level?.[i] ?? null, hydrostatic[i]]),
          )
          .join(''),
    ),
    fileOf('segment', 'segments.jsonl', [], jsonLine),
    fileOf('status', 'status.jsonl', [], jsonLine),
    fileOf('alert', 'alerts.jsonl', [], jsonLine),
    fileOf('revision', 'revisions.jsonl', [], jsonLine),
    fileOf('wave', 'waves.csv', [time, ...columnsOf(WAVE_FIGURES), 'method', 'quality', 'crest_level_m'], (wave) =>
      line([
        timeText(wave.time),
        ...entriesOf(WAVE_FIGURES).map(([name]) => wave[name]),
        wave.method,
        wave.quality,
        wave.crestLevel,
      ]),
    ),
    fileOf('sea-state', 'sea-state.csv', [time, start, 'scope', ...columnsOf(SEA_STATE_FIGURES)], (state) =>
      line([
        timeText(state.time),
        timeText(state.start),
        state.scope,
        ...entriesOf(SEA_STATE_FIGURES).map(([name]) => state[name]),
      ]),
    ),
  ];
}

/** Formatting a date is slow, and neighbouring samples share their minute. */
const lastMinute = { minute: Number.NaN, text: '' };

/** ISO 8601 in UTC, with microseconds where the time has them. */
function isoTime(time: number): string {
  const minute = Math.floor(time / 60_000);
  if (minute !== lastMinute.minute) {
    lastMinute.minute = minute;
    lastMinute.text = new Date(60_000 * minute).toISOString().replace('00.000Z', '');
  }
  const digits = String(Math.round(1000 * (time - 60_000 * minute))).padStart(8, '0');
  return `${lastMinute.text}${digits.slice(0, 2)}.${digits.slice(2, digits.endsWith('000') ? 5 : 8)}Z`;
}

function seconds(time: number): string {
  return String(Math.round(time * 1000) / 1e6);
}
