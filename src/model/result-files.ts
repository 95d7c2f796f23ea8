import { isoTime, secondsText, TextBuilder } from './number-text.ts';
import { entriesOf, type Quantity, SEA_STATE_QUANTITIES, snakeCase, WAVE_QUANTITIES } from './quantities.ts';
import type { Result, ResultOf, ResultType, SurfaceRecord, WaveRecord } from './results.ts';

const UNIT_SUFFIXES: Readonly<Record<string, string>> = {
  '1': '',
  'W m-1': '_w_per_m',
  Hz: '_hz',
  degree: '_deg',
  'm s-1': '_m_per_s',
};

const WAVE_NAMES = entriesOf(WAVE_QUANTITIES).map(([name]) => name);
const SEA_STATE_NAMES = entriesOf(SEA_STATE_QUANTITIES).map(([name]) => name);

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
function line(cells: readonly (string | number | boolean | null | undefined)[]): string {
  return `${cells.join(',')}\n`;
}

const text = new TextBuilder();

function addTime(time: number, dated: boolean): void {
  if (dated) text.addIsoTime(time);
  else text.addNumber(time / 1000);
}

function surfaceLines(surface: SurfaceRecord, dated: boolean): string {
  const { time, eta, depth, method, quality, level, hydrostatic, levelQuality } = surface;
  for (let i = 0; i < time.length; i++) {
    addTime(time[i], dated);
    text.add(',').addNumber(eta[i]).add(',').addNumber(depth[i]);
    text.add(',').add(method[i]).add(',').addNumber(quality[i]);
    text.add(',').addNumber(level?.[i]).add(',').addNumber(hydrostatic[i]);
    text.add(',').addNumber(levelQuality).add('\n');
  }
  return text.take();
}

function waveLine(wave: WaveRecord, dated: boolean): string {
  addTime(wave.time, dated);
  for (const name of WAVE_NAMES) text.add(',').addNumber(wave[name]);
  text.add(',').add(wave.method).add(',').addNumber(wave.quality);
  text
    .add(',')
    .addNumber(wave.crestLevel)
    .add(`,${wave.breaking ?? ''}\n`);
  return text.take();
}

function jsonLine(result: Result): string {
  return `${JSON.stringify(result)}\n`;
}

function columnsOf(figures: Readonly<Record<string, Quantity>>): string[] {
  return entriesOf(figures).map(([name, { unit }]) => snakeCase(name) + (UNIT_SUFFIXES[unit] ?? `_${unit}`));
}

/** Without dates, times are written as the record's own seconds. */
export function resultFiles(dated: boolean): ResultFile[] {
  const timeText = dated ? isoTime : secondsText;
  const [time, start] = dated ? ['time', 'start'] : ['time_s', 'start_s'];
  return [
    fileOf(
      'surface',
      'surface.csv',
      [time, 'eta_m', 'depth_m', 'method', 'quality', 'level_m', 'hydrostatic_m', 'level_quality'],
      (surface) => surfaceLines(surface, dated),
    ),
    fileOf('segment', 'segments.jsonl', [], jsonLine),
    fileOf('status', 'status.jsonl', [], jsonLine),
    fileOf('alert', 'alerts.jsonl', [], jsonLine),
    fileOf('arming', 'arming.jsonl', [], jsonLine),
    fileOf('preview', 'previews.jsonl', [], jsonLine),
    fileOf('forecast', 'forecasts.jsonl', [], jsonLine),
    fileOf('revision', 'revisions.jsonl', [], jsonLine),
    fileOf(
      'wave',
      'waves.csv',
      [time, ...columnsOf(WAVE_QUANTITIES), 'method', 'quality', 'crest_level_m', 'breaking'],
      (wave) => waveLine(wave, dated),
    ),
    fileOf('sea-state', 'sea-state.csv', [time, start, 'scope', ...columnsOf(SEA_STATE_QUANTITIES)], (state) =>
      line([timeText(state.time), timeText(state.start), state.scope, ...SEA_STATE_NAMES.map((name) => state[name])]),
    ),
  ];
}
