import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../../../model/errors.ts';
import { airPressureFrom } from '../../../model/site.ts';
import type { FileOptions, Layout } from '../format.ts';
import { pathOnDisk, type Source } from '../source.ts';
import { ROWS_PER_BATCH, type Row, tableOf } from '../table/table.ts';
import { CLOCK_MILLISECONDS } from '../table/time-scale.ts';
import { zoneAt } from '../table/zones.ts';
import { channelName, readRbrTable } from './rbr.ts';

interface Channel {
  readonly position: number;
  readonly longName: string;
  readonly units: string;
}

/** RBR's SQLite file. A logger that samples in bursts keeps them in `burstData`, and only their means in `data`. */
export async function openRsk(file: Source, options: FileOptions): Promise<Layout> {
  const query = await connect(pathOnDisk(file));
  const columnsOf = (table: string): string[] =>
    query<{ name: string }>('SELECT name FROM pragma_table_info(?)', table).map(({ name }) => name);

  const hasBursts = columnsOf('burstData').length > 0 && query('SELECT 1 FROM burstData LIMIT 1').length > 0;
  const source = hasBursts ? 'burstData' : 'data';
  const listed = columnsOf('instrumentChannels').includes('channelOrder')
    ? 'channelOrder AS position FROM channels JOIN instrumentChannels USING (channelID)'
    : 'channelID AS position FROM channels';
  // Derived channels are listed too, and often have no column.
  const stored = columnsOf(source);
  const channels = query<Channel>(`SELECT DISTINCT longName, units, ${listed}`).filter((channel) =>
    stored.includes(columnOf(channel)),
  );

  async function* rows(): AsyncIterable<Row[]> {
    const sql = `SELECT rowid AS place, tstamp, ${channels.map(columnOf)} FROM ${source} WHERE rowid > ? ORDER BY rowid LIMIT ?`;
    for (let after = 0; ; ) {
      const found = query<Record<string, number | null>>(sql, after, ROWS_PER_BATCH);
      if (found.length === 0) return;
      const batch = found.map(({ place, ...cells }) => ({
        place: Number(place),
        cells: Object.values(cells).map((cell) => String(cell ?? '')),
      }));
      // In a damaged table the search can lead back to where it began.
      if (!(batch[batch.length - 1].place > after)) throw new InputError(`its table is damaged after row ${after}`);
      yield batch;
      after = batch[batch.length - 1].place;
    }
  }
  const table = await tableOf({
    names: ['tstamp', ...channels.map(({ longName, units }) => channelName(String(longName), units))],
    placeName: 'row',
    isCommaSeparated: false,
    rows,
  });

  // Newer files keep their settings in another table.
  const settings = ['parameterKeys', 'setting'].find((name) => columnsOf(name).includes('key'));
  const setting = (key: string): number => {
    const sql = `SELECT value FROM ${settings} WHERE key = ? ORDER BY rowid DESC LIMIT 1`;
    return settings ? Number.parseFloat(query<{ value: string }>(sql, key)[0]?.value) : Number.NaN;
  };
  return readRbrTable(table, options, {
    timeColumn: 0,
    // The stamps are those of the logger's clock, which is this many hours ahead of UTC.
    timeScale: CLOCK_MILLISECONDS,
    zone: zoneAt(setting('OFFSET_FROM_UTC')),
    airPressure: Math.round(airPressureFrom(setting('ATMOSPHERE'), 'dbar')) || undefined,
  });
}

function columnOf({ position }: Channel): string {
  return `channel${String(position).padStart(2, '0')}`;
}

/** The connection closes when it is collected: libsql keeps it open for as long as any of its statements lives. */
async function connect(path: string): Promise<<Found>(sql: string, ...values: unknown[]) => Found[]> {
  const { default: Database } = await import('libsql');
  // Immutable, so that nothing is written beside the user's file.
  const database = new Database(`${pathToFileURL(path)}?immutable=1`);
  return <Found>(sql: string, ...values: unknown[]) => {
    try {
      return database.prepare(sql).all(values) as Found[];
    } catch (error) {
      throw new InputError(`it is an SQLite file, but no sound RBR file (${messageOf(error)})`);
    }
  };
}
