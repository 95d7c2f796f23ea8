// Nortek's ASCII files have no header. The .hdr file lists their columns, and without it they are known by their form.
const CALENDAR = ['Month', 'Day', 'Year', 'Hour', 'Minute', 'Second'];
const COUNTERS = ['Burst counter', 'Ensemble counter'];
const PRESSURE = 'Pressure (dbar)';
const beams = (name: string, count = 3): string[] => Array.from({ length: count }, (_, i) => `${name} ${i + 1}`);

const AWAC_BURST = [
  PRESSURE,
  ...beams('AST distance', 2),
  'AST quality',
  'Analog input',
  ...beams('Velocity'),
  ...beams('Amplitude'),
];
const AQUADOPP_BURST = [PRESSURE, 'Spare', 'Analog input', ...beams('Velocity', 4), ...beams('Amplitude', 4)];
const STATE = ['Error code', 'Status code', 'Battery', 'Soundspeed', 'Heading', 'Pitch', 'Roll'];

const [WHOLE, ANY] = ['\\d+', '\\S+'];
const DATE = `[01]?\\d [0-3]?\\d (?:19|20)\\d\\d [0-2]?\\d [0-5]?\\d [0-6]?\\d(?:\\.\\d+)?`;
/** The two codes are in binary, and the sound's speed is near 1500 m/s. */
const CODES = `[01]{1,8} [01]{1,8} ${ANY} 1[3-6]\\d\\d(?:\\.\\d+)?`;
const times = (count: number, form: string): string => Array(count).fill(form).join(' ');
const rowOf = (...parts: string[]): RegExp => new RegExp(`^${parts.join(' ')}$`);

interface Form {
  readonly row: RegExp;
  readonly names: readonly string[];
  /** Where too many other tables have this form. */
  readonly extension?: string;
}

/** The AWAC and the Aquadopp Profiler have their pressure in the same column of a .wad file. */
const FORMS: readonly Form[] = [
  {
    row: rowOf(DATE, CODES, times(7, ANY)),
    names: [...CALENDAR, ...STATE, PRESSURE, 'Temperature', ...beams('Analog input', 2)],
  },
  { row: rowOf(DATE, CODES, times(6, ANY)), names: [...CALENDAR, ...STATE, 'Temperature', 'Analog input', 'Checksum'] },
  { row: rowOf(DATE, times(8, ANY), times(3, WHOLE)), names: [...CALENDAR, ...AWAC_BURST] },
  {
    row: rowOf(times(2, WHOLE), times(8, ANY), times(3, WHOLE)),
    names: [...COUNTERS, ...AQUADOPP_BURST],
    extension: '.wad',
  },
  {
    row: rowOf(times(2, WHOLE), times(3, ANY), times(3, WHOLE), times(3, ANY), times(3, WHOLE), times(3, ANY), '[01]'),
    names: [
      ...COUNTERS,
      ...['Velocity', 'Amplitude', 'SNR', 'Correlation'].flatMap((name) => beams(name)),
      ...[PRESSURE, ...beams('Analog input', 2), 'Checksum'],
    ],
  },
];

/** The names of the columns, if most of these rows have one of Nortek's forms. */
export function namesByForm(rows: readonly (readonly string[])[], extension: string): readonly string[] | undefined {
  const texts = rows.map((cells) => cells.join(' ').replaceAll(',', '.'));
  const fits = ({ row, names }: Form): boolean =>
    texts.filter((text) => row.test(text)).length > texts.length / 2 && (names[0] !== COUNTERS[0] || countsUp(rows));
  return FORMS.find((form) => (form.extension ?? extension) === extension && fits(form))?.names;
}

function countsUp(rows: readonly (readonly string[])[]): boolean {
  const steps = rows.slice(1).map((cells, i) => Number(cells[1]) - Number(rows[i][1]));
  return steps.filter((step) => step === 1).length >= steps.length / 2;
}

export function hasCounters(names: readonly string[]): boolean {
  return COUNTERS.every((counter, i) => names[i]?.startsWith(counter));
}
