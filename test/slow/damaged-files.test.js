import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { damaged, expectReadOrRefused, overwritten } from '../support/damage.js';
import { simulated } from '../support/files.js';
import { read } from '../support/recordings.js';

const NAMES = readdirSync(simulated('formats')).filter((name) => !/\.(md|py|sql)$/.test(name));

it.each(NAMES)('%s ends in readings or a named error, however it is damaged', async (name) => {
  const sample = readFileSync(simulated(`formats/${name}`));
  const options = name === 'nortek-vector.dat' ? { rate: 4 } : {};
  await expectReadOrRefused(fc.oneof(damaged(sample), overwritten(sample)), { numRuns: 50, name, options });
});

it('a netCDF-4 file that sends the library into a loop is refused, and the next one is read', async () => {
  const sound = readFileSync(simulated('formats/series-4.nc'));
  const looping = Buffer.from(sound);
  // The length of the first object in the global heap.
  looping[sound.indexOf('GCOL') + 24] = 0;
  await expect(read([looping])).rejects.toThrow(/netCDF-4 or HDF5 file, but damaged/);
  expect((await read([sound])).pressure).toEqual([8.5, Number.NaN, 8.75]);
});
