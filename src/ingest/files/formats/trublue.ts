import type { Format } from '../format.ts';
import { readDelimited } from './delimited.ts';

/** An export from TruWare. The transducer's range, in PSIA or PSIG, gives the reference. */
export const truBlue: Format = {
  name: 'TruBlue',
  recognises: ({ text }) => /-{5}Transducer /i.test(text) && /Time of Acquisition/i.test(text),
  open: ({ source }, options) => readDelimited(source, options, { conventionalWater: true }),
};
