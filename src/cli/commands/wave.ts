import type { Command } from 'commander';
import * as z from 'zod';
import { InputError } from '../../model/errors.ts';
import { steadySea } from '../../simulation/seas.ts';
import { sensorRecord } from '../../simulation/sensor-record.ts';
import { DEFAULT_DENSITY, DEFAULT_GRAVITY } from '../../solver/api/checks.ts';
import { bedPressureUnder, computeWave, type WaveRequest } from '../../solver/index.ts';
import { numberCheckedBy, positiveNumber, rateNumber, refuseHeightWithBurial } from '../flags.ts';
import { plotOption, write, writePlot } from '../output.ts';

interface Flags extends WaveRequest {
  readonly plot?: string;
  readonly record?: string;
  readonly rate: number;
  readonly duration: number;
  readonly sensorHeight: number;
  readonly burial: number;
  readonly noise: number;
}

const NOTES = `
It prints JSON that "recover" reads: x and pressure on the bed, with the wave's figures and profile.

Examples:
  crestline wave --depth 10 --height 4 --period 8 > case.json
  crestline wave --depth 4 --height 1.5 --solitary --record sensor.csv --noise 0.001`;

export function addWave(program: Command): void {
  const anyNumber = numberCheckedBy(z.number());
  const fromZero = numberCheckedBy(z.number().min(0));
  program
    .command('wave')
    .description('compute a steady wave and its pressure on the bed')
    .requiredOption('--depth <m>', 'the mean depth', positiveNumber)
    .requiredOption('--height <m>', 'from trough to crest', positiveNumber)
    .option('--length <m>', 'the wavelength', positiveNumber)
    .option('--period <s>', 'or the period', positiveNumber)
    .option('--solitary', 'or a solitary wave')
    .option('--vorticity <1/s>', 'v_x − u_y; otherwise 0', anyNumber)
    .option('--current <m/s>', 'the mean velocity at the bed; otherwise 0', anyNumber)
    .option('--density <kg/m3>', `otherwise ${DEFAULT_DENSITY}`, positiveNumber)
    .option('--gravity <m/s2>', `otherwise ${DEFAULT_GRAVITY}`, positiveNumber)
    .addOption(plotOption())
    .optionsGroup('The readings that a sensor would give, for process and replay:')
    .option('--record <file.csv>', 'write it here')
    .option('--rate <hz>', 'its sampling rate', rateNumber, 4)
    .option('--duration <s>', 'its length; a crest passes in the middle', positiveNumber, 600)
    .option('--sensor-height <m>', 'above the bed', fromZero, 0)
    .option('--burial <m>', 'or the sand over a buried sensor', fromZero, 0)
    .option('--noise <m>', 'the standard deviation of its noise, as head', fromZero, 0)
    .addHelpText('after', NOTES)
    .action(computeAndPrint);
}

async function computeAndPrint(flags: Flags): Promise<void> {
  refuseHeightWithBurial(flags);
  const wave = computeWave(flags);
  if (!wave.converged) {
    process.stdout.write(`${JSON.stringify(wave)}\n`);
    throw new InputError(wave.message);
  }

  const { x, eta, ...figures } = wave;
  process.stdout.write(`${JSON.stringify({ ...figures, ...bedPressureUnder(wave), profile: { x, eta } })}\n`);
  await writePlot(flags.plot, wave);

  if (flags.record === undefined) return;
  const { gravity, density, vorticity } = wave;
  const sensorHeight = flags.sensorHeight - flags.burial;
  const sea = steadySea(flags, { gravity, vorticity, current: flags.current ?? 0, sensorHeight });
  await write(flags.record, sensorRecord(sea, { ...flags, specificWeight: density * gravity }));
}
