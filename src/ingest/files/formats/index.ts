import type { Format } from '../format.ts';
import { dart } from './dart.ts';
import { delimited } from './delimited.ts';
import { hobo } from './hobo.ts';
import { solinstLev, vanEssenDiver } from './ini-logger.ts';
import { owhl } from './owhl.ts';
import { rsk } from './rsk.ts';
import { seaBird } from './sea-bird.ts';
import { solinstCsv, solinstXle } from './solinst.ts';
import { toa5 } from './toa5.ts';

/** The first that recognises a file reads it. */
export const FORMATS: readonly Format[] = [
  rsk,
  solinstXle,
  solinstCsv,
  solinstLev,
  vanEssenDiver,
  toa5,
  hobo,
  owhl,
  dart,
  seaBird,
  delimited,
];
