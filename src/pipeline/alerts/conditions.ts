// What sea states and statuses show of the rules `hm0` and `faulty`.
import { type AlertRecord, conditionAlert, type Finding } from '../../model/alert.ts';
import { CONDITIONS, type Condition, QUALITY } from '../../model/quality.ts';
import type { Result, SeaStateRecord, StatusRecord } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import type { Site } from '../../model/site.ts';
import { heightError } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';

/** A suspect sea may be rougher than it seems, so it clears an alert only from this share of `clearBelow`. */
const SUSPECT_CLEARING = 0.8;

export function conditionsIn(record: Result, rules: readonly Rule[], site: Site): AlertRecord[] {
  if (record.type !== 'status' && record.type !== 'sea-state') return [];
  const kind = record.type === 'status' ? 'faulty' : 'hm0';
  return rules
    .filter((rule) => rule.kind === kind)
    .flatMap((rule) => {
      const finding = record.type === 'status' ? faultIn(record) : roughSeaIn(record, rule, site);
      return finding ? conditionAlert(record.sensor, rule, finding) : [];
    });
}

function faultIn({ state, time, message }: StatusRecord): Finding {
  const isFault = state === 'step' || (state in CONDITIONS && CONDITIONS[state as Condition].quality >= QUALITY.bad);
  return { state: isFault ? 'confirmed' : 'cleared', time, detail: message };
}

function roughSeaIn(sea: SeaStateRecord, { threshold, clearBelow }: Rule, site: Site): Finding | undefined {
  const { hm0, time, start, scope } = sea;
  if (hm0 === null) return undefined;
  const quality = sea.quality ?? QUALITY.suspect;
  const facts = { time, value: hm0, threshold, quality };

  // A span that is not yet full must pass the threshold by what chance could add to it.
  const seconds = scope === 'rolling' ? (time - start) / MS_PER_SECOND : site.seaStateSpan;
  const chance = Math.sqrt(Math.max(0, heightError(seconds) ** 2 - heightError(site.seaStateSpan) ** 2));
  if (hm0 >= threshold * (1 + chance)) return { state: 'confirmed', ...facts };
  return hm0 < clearBelow * (quality === QUALITY.good ? 1 : SUSPECT_CLEARING)
    ? { state: 'cleared', ...facts }
    : undefined;
}
