import type { SchemaElement } from 'hyparquet-writer';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import type { Result, SurfaceRecord } from '../model/results.ts';

/** About seven hours at 4 Hz. One group is held in memory. */
const ROWS_PER_GROUP = 100_000;

type Value = number | bigint | string | null;

interface Column {
  readonly element: SchemaElement;
  valueAt(surface: SurfaceRecord, index: number): Value;
}

function column(name: string, kind: Omit<SchemaElement, 'name'>, valueAt: Column['valueAt']): Column {
  return { element: { name, repetition_type: 'OPTIONAL', ...kind }, valueAt };
}

/** Those of surface.csv. */
function columnsFor(dated: boolean): Column[] {
  const instant = {
    type: 'INT64',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  } as const;
  const [number, flag] = [{ type: 'DOUBLE' }, { type: 'INT32' }] as const;
  return [
    dated
      ? column('time', instant, ({ time }, i) => BigInt(Math.round(1000 * time[i])))
      : column('time_s', number, ({ time }, i) => Math.round(1000 * time[i]) / 1e6),
    column('eta_m', number, ({ eta }, i) => eta[i]),
    column('depth_m', number, ({ depth }, i) => depth[i]),
    column('method', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, ({ method }, i) => method[i]),
    column('quality', flag, ({ quality }, i) => quality[i]),
    column('level_m', number, ({ level }, i) => level?.[i] ?? null),
    column('hydrostatic_m', number, ({ hydrostatic }, i) => hydrostatic[i]),
    column('level_quality', flag, ({ levelQuality }) => levelQuality ?? null),
  ];
}

/** One sensor's surface as Parquet. */
export class ParquetFile {
  private readonly columns: readonly Column[];
  private readonly writer: ParquetWriter;
  private held: Value[][];

  constructor(path: string, dated: boolean) {
    this.columns = columnsFor(dated);
    this.held = this.columns.map(() => []);
    const schema = [{ name: 'root', num_children: this.columns.length }, ...this.columns.map(({ element }) => element)];
    this.writer = new ParquetWriter({ writer: fileWriter(path), schema });
  }

  async append(results: readonly Result[]): Promise<void> {
    for (const surface of results.filter((result) => result.type === 'surface')) {
      for (const [place, { valueAt }] of this.columns.entries()) {
        for (let i = 0; i < surface.time.length; i++) this.held[place].push(valueAt(surface, i));
      }
    }
    if (this.held[0].length >= ROWS_PER_GROUP) await this.writeGroup();
  }

  async finish(): Promise<void> {
    if (this.held[0].length > 0) await this.writeGroup();
    await this.writer.finish();
  }

  private async writeGroup(): Promise<void> {
    const columnData = this.columns.map(({ element }, place) => ({ name: element.name, data: this.held[place] }));
    this.held = this.columns.map(() => []);
    await this.writer.write({ columnData, rowGroupSize: columnData[0].data.length });
  }
}
