import { decoderFor } from '../../../platform/encoding.ts';
import type { FileOptions, Format, NamedLayout } from '../format.ts';
import { CHUNK_BYTES, firstBytes, type Source } from '../source.ts';
import { delimited } from './delimited.ts';
import { hobo } from './hobo.ts';
import { inSitu } from './in-situ.ts';
import { solinstLev, vanEssenDiver } from './ini-logger.ts';
import { dart, ndbcWeather } from './ndbc.ts';
import { nortek } from './nortek/index.ts';
import { ossi } from './ossi.ts';
import { owhl } from './owhl.ts';
import { ruskin, ruskinEngineering } from './ruskin.ts';
import { seaBird } from './sea-bird.ts';
import { seaBirdBursts, seaBirdTides } from './seasoft.ts';
import { solinstCsv, solinstXle } from './solinst.ts';
import { toa5 } from './toa5.ts';
import { truBlue } from './trublue.ts';
import { unread } from './unread.ts';

type Opener = (source: Source, options: FileOptions) => ReturnType<Format['open']>;

/** A format that is known by its first bytes. Its reader, and so its library, is loaded only when it is met. */
function binary(name: string, mark: string, load: () => Promise<Opener>): Format {
  return {
    name,
    recognises: ({ bytes }) => bytes.startsWith(mark),
    open: async ({ source }, options) => {
      const layout = await (await load())(source, { ...options, decimalMark: 'point' });
      return { ...layout, ignores: [...layout.ignores, 'decimalMark'] };
    },
  };
}

const zip: Format = {
  name: 'zip',
  recognises: ({ bytes }) => bytes.startsWith('PK\x03\x04') || bytes.startsWith('PK\x05\x06'),
  open: async ({ source }, options) =>
    (await import('../containers/archive.ts')).openArchive(source, options, layoutOf),
};

const loadClassic = async (): Promise<Opener> => (await import('../containers/netcdf-classic.ts')).openClassic;
const loadHdf5 = async (): Promise<Opener> => (await import('../containers/hdf5.ts')).openHdf5;

/** The first that recognises a file reads it. */
const FORMATS: readonly Format[] = [
  binary('RBR .rsk', 'SQLite format 3\0', async () => (await import('./rsk.ts')).openRsk),
  binary('netCDF classic', 'CDF\x01', loadClassic),
  binary('netCDF classic', 'CDF\x02', loadClassic),
  binary('netCDF-4 or HDF5', '\x89HDF', loadHdf5),
  binary('MATLAB 7.3', 'MATLAB 7.3 MAT-file', loadHdf5),
  binary('MATLAB', 'MATLAB 5.0 MAT-file', async () => (await import('../containers/matlab.ts')).openMatlab),
  binary('Parquet', 'PAR1\x15', async () => (await import('../containers/parquet.ts')).openParquet),
  zip,
  unread,
  solinstXle,
  solinstCsv,
  solinstLev,
  vanEssenDiver,
  toa5,
  hobo,
  owhl,
  inSitu,
  truBlue,
  ossi,
  dart,
  ndbcWeather,
  seaBird,
  seaBirdBursts,
  seaBirdTides,
  ruskinEngineering,
  ruskin,
  nortek,
];

/** Recognises a file by its content. Any other is taken for delimited text. */
export async function layoutOf(source: Source, options: FileOptions): Promise<NamedLayout> {
  const first = await firstBytes(source, CHUNK_BYTES);
  const start = { source, bytes: first.toString('latin1'), text: decoderFor(first).decode(first, { stream: true }) };
  let format = delimited;
  for (const candidate of FORMATS) {
    if (!(await candidate.recognises(start))) continue;
    format = candidate;
    break;
  }
  const layout = await format.open(start, options);
  return 'format' in layout ? layout : { ...layout, format: format.name, ignores: [...layout.ignores, 'sheet'] };
}
