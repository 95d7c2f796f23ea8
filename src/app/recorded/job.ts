import type { Recording } from '../../ingest/files/recording.ts';
import type { MethodChoice } from '../../pipeline/method-choices.ts';
import type { Rule } from '../../records/rule.ts';
import { type Site, SURELY_GAUGE_BELOW } from '../../records/site.ts';
import type { Point } from '../../records/slow-series.ts';
import { metresPer } from '../../records/units.ts';
import type { Member } from '../../settings/arrays.ts';

/** A sensor's recorded files, with what is known of its site. */
export interface Deployment {
  readonly sensor: string;
  readonly site: Site;
  readonly recording: Recording;
  /** What the site's current follows, if it varies. */
  readonly currents: Point[] | undefined;
}

export interface Job extends Deployment {
  readonly method: MethodChoice;
  readonly rules: readonly Rule[];
  /** The others of its array that have records, the nearest first, and the records of the nearest. */
  readonly members: readonly Member[];
  readonly neighbours: readonly Deployment[];
  readonly folder: string;
  /** The most that may share a long record. */
  readonly threads: number;
}

/** Says so if a file could be gauge or absolute, and nothing tells which. */
export function referenceNeeded({ recording, site }: Deployment): string | undefined {
  const weight = site.density * site.gravity;
  const file = recording.files.find(({ reference = site.reference, unit = site.unit, survey }) => {
    const [highest, mean] = [survey.highest, survey.mean].map((value) => value * metresPer(unit, weight) * weight);
    // Under a far lower mean, such a reading is only a spike.
    return !reference && highest >= SURELY_GAUGE_BELOW && mean >= SURELY_GAUGE_BELOW / 2;
  });
  return (
    file &&
    `${file.path} has pressures of 85 kPa or more, which could be gauge or absolute. Give --reference gauge or --reference absolute.`
  );
}
