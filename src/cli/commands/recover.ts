import { type Command, Option } from 'commander';
import * as z from 'zod';
import { readBedCase } from '../../ingest/files/bed-case.ts';
import { InputError } from '../../model/errors.ts';
import { unitSchema } from '../../model/readings.ts';
import { isPressureUnit, metresPer, pascalsPer, type Unit } from '../../model/units.ts';
import { DEFAULT_DENSITY, DEFAULT_GRAVITY } from '../../solver/api/checks.ts';
import { type BedPressure, recoverWave } from '../../solver/index.ts';
import { checkedBy, decimalMarkOption, numberCheckedBy, positiveNumber } from '../flags.ts';
import { plotOption, writePlot } from '../output.ts';

interface Flags extends Pick<BedPressure, 'wavelength' | 'vorticity' | 'density' | 'gravity'> {
  readonly solitary?: boolean;
  readonly unit?: Unit;
  readonly column?: string;
  readonly decimalMark?: 'point' | 'comma';
  readonly plot?: string;
}

const NOTES = `
The case is JSON with kind, wavelength, vorticity, density, gravity, x and pressure, as "wave" prints
it. Or it is a CSV file of x in metres and gauge pressure, with flags for the rest.

Examples:
  crestline recover case.json --plot wave.svg
  crestline recover bed.csv --wavelength 62.8 --vorticity unknown`;

export function addRecover(program: Command): void {
  const vorticity = z.union([z.number(), z.literal('unknown')], { error: 'expected a number, or unknown' });
  program
    .command('recover')
    .description('recover one steady wave from the pressure along the bed')
    .argument('<case>', 'a JSON or CSV file')
    .option('--wavelength <m>', 'of a periodic wave', positiveNumber)
    .addOption(new Option('--solitary', 'the wave is solitary').conflicts('wavelength'))
    .option('--vorticity <1/s>', 'v_x − u_y, or unknown to find it too; otherwise 0', numberCheckedBy(vorticity))
    .option('--column <name>', "the pressure's column, where a CSV file has several")
    .option('--unit <unit>', "of the pressure; otherwise from the column's name, or Pa", checkedBy(unitSchema))
    .addOption(decimalMarkOption())
    .option('--density <kg/m3>', `otherwise ${DEFAULT_DENSITY}`, positiveNumber)
    .option('--gravity <m/s2>', `otherwise ${DEFAULT_GRAVITY}`, positiveNumber)
    .addOption(plotOption())
    .addHelpText('after', NOTES)
    .action(recover);
}

async function recover(
  path: string,
  { solitary, unit: givenUnit, column, decimalMark, plot, ...facts }: Flags,
): Promise<void> {
  const { fields, unit = 'Pa' } = await readBedCase(path, { unit: givenUnit, column, decimalMark });
  const kind = solitary ? 'solitary' : facts.wavelength ? 'periodic' : fields.kind;
  if (kind === undefined)
    throw new InputError(`${path} does not give the wave's kind. Add --wavelength or --solitary.`);
  const input = inPascals({ ...fields, ...facts, kind } as BedPressure, unit);

  const recovery = recoverWave(input);
  process.stdout.write(`${JSON.stringify(recovery)}\n`);
  if (!recovery.converged) throw new InputError(recovery.message);

  for (const warning of recovery.warnings) process.stderr.write(`${warning}\n`);
  // A misspelt key would otherwise pass unnoticed.
  const assumed = (['vorticity', 'density', 'gravity'] as const).filter((name) => input[name] === undefined);
  if (assumed.length > 0)
    process.stderr.write(`Assumed ${assumed.map((name) => `${name} ${recovery[name]}`).join(', ')}.\n`);
  await writePlot(plot, recovery, { x: Array.from(input.x), pressure: Array.from(input.pressure) });
}

function inPascals(input: BedPressure, unit: Unit): BedPressure {
  if (!Array.isArray(input.pressure)) return input;
  const specificWeight = (input.density ?? DEFAULT_DENSITY) * (input.gravity ?? DEFAULT_GRAVITY);
  const scale = isPressureUnit(unit) ? pascalsPer(unit) : metresPer(unit, specificWeight) * specificWeight;
  return { ...input, pressure: input.pressure.map((value) => (typeof value === 'number' ? value * scale : value)) };
}
