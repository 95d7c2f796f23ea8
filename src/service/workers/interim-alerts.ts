import { map } from 'rxjs';
import type { AlertRecord } from '../../model/alert.ts';
import type { Readings } from '../../model/readings.ts';
import type { Result } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import { FREAK_SPAN } from '../../pipeline/alerts/recent-sea.ts';
import { isWaveRule } from '../../pipeline/alerts/wave-rules.ts';
import { isLate } from '../../pipeline/live-sensor.ts';
import { historySpan } from '../../pipeline/recover-records.ts';
import { sensorPipeline } from '../../pipeline/sensor-pipeline.ts';
import { Pump } from '../../pipeline/stage.ts';
import type { SensorState } from '../../store/progress.ts';
import type { BackfillContext } from './backfill.ts';
import { JournalFeed } from './journal-feed.ts';

/** In ms. The early estimate remembers twenty minutes, and the checks before it need a few to settle. */
const EARLY_MEMORY = FREAK_SPAN.usual + 300_000;
/** In ms: waves this recent are judged again, only so that a second summit of one raises no second alert. */
const LAST_WAVE = 30_000;
/** In ms. A flood that was told of this lately may still be on, which only the final surface can say. */
const RECENT_FLOOD = 3_600_000;
/** With no surface to solve, this many samples take a few milliseconds. */
const SAMPLES_PER_TURN = 2048;

/**
 * Raises a sensor's early alerts while its pipeline waits to be rebuilt from the journal. It runs the same operators
 * without the final surface, on a shorter past. The rebuilt pipeline raises them again under the same ids, which the
 * store ignores, and then confirms or retracts them.
 */
export class InterimAlerts {
  /** Whether the journal may have more for it. */
  isAwake = true;
  /** The last entry that it has taken. */
  seq = 0;
  private readonly feed: JournalFeed;
  private readonly run: Pump<Readings, Result>;

  private constructor(
    private readonly context: BackfillContext,
    stored: SensorState,
    rules: readonly Rule[],
  ) {
    const { store, sensor, sites } = context;
    const needsTide = rules.some(({ kind }) => kind === 'longWave');
    const history = needsTide ? historySpan(sites().optionsOf(sensor).site) : EARLY_MEMORY;
    this.feed = new JournalFeed(store.journal, sites(), stored, history);
    const { site, method } = this.feed.options;
    const { newest } = this.feed;
    const past = { wavesFrom: newest - EARLY_MEMORY, earlyWavesFrom: newest - LAST_WAVE };
    const options = { sensor, site, method, rules, members: [], ...past };
    this.run = new Pump(sensorPipeline(options, { recover: map(() => []) }));
  }

  /** Undefined if the sensor has no rule that it could serve. `open` are the alerts that last. */
  static start(context: BackfillContext, stored: SensorState, open: readonly AlertRecord[]): InterimAlerts | undefined {
    const { store, sensor, sites, clock } = context;
    const isQuiet = ({ name }: Rule): boolean => {
      const recent = store.results.latest(sensor, 'alert', { after: clock.date() - RECENT_FLOOD, limit: -1 });
      return ![...open, ...recent].some(({ rule }) => rule === name);
    };
    // An alert that a forecast began has that warning's id, which only the whole array could give.
    const canServe = (rule: Rule): boolean =>
      !rule.ahead && (isWaveRule(rule) || rule.kind === 'longWave' || (rule.kind === 'level' && isQuiet(rule)));
    const rules = sites().optionsOf(sensor).rules.filter(canServe);
    return rules.length > 0 ? new InterimAlerts(context, stored, rules) : undefined;
  }

  wake(): void {
    this.isAwake = true;
    this.feed.wake();
  }

  takeTurn(): AlertRecord[] {
    const { feed, run, context } = this;
    const results: Result[] = [];
    for (let samples = 0; samples < SAMPLES_PER_TURN && this.isAwake; ) {
      const piece = feed.peek();
      this.isAwake = piece !== undefined;
      if (!piece) break;
      feed.take();
      const found = run.push(piece.readings);
      if (!piece.isHistory) results.push(...found);
      samples += piece.readings.time.length;
      this.seq = piece.entry.seq;
    }
    return results
      .filter((result) => result.type === 'alert')
      .filter((alert) => alert.state === 'early' && !isLate(alert, context.clock));
  }
}
