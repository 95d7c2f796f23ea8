// The sensors that the API, the page and the metrics show, with what only the running service knows of them.
import type { SensorCondition, ShownRule } from '../model/api.ts';
import { ruleArming, type UnarmedReason } from '../model/arming.ts';
import { statusMessage } from '../model/quality.ts';
import { resultId, type StatusRecord } from '../model/results.ts';
import { isMuted } from '../model/site.ts';
import { MS_PER_SECOND } from '../pipeline/blocks.ts';
import { MISSED_MESSAGES, usualInterval } from '../pipeline/silence.ts';
import { firstSeaStateEnd, nextMultiple } from '../pipeline/statistics/sea-state.ts';
import type { Common } from './parts.ts';

/** In ms: how far the final surface is behind the readings. In deep water it is minutes. */
const SURFACE_DELAY = { usual: 60_000, longest: 300_000 };

export class SensorList {
  /** Whether a sensor's readings could reach the pipeline and become results. */
  isProcessing: (sensor: string) => boolean = () => false;
  /** The sensors whose last message was set aside for its time, with when that came. */
  wrongClocks: ReadonlyMap<string, number> = new Map();

  constructor(private readonly common: Common) {
    common.metrics.labelledGauge('rule_armed', 'Whether a rule can fire', ['sensor', 'rule', 'reason'], () =>
      this.known().flatMap(({ sensor, isSilent }) =>
        this.armingOf(sensor, isSilent).map(
          ({ rule, armed, reason = '' }) => [{ sensor, rule, reason }, Number(armed)] as const,
        ),
      ),
    );
  }

  all(): SensorCondition[] {
    return this.known().map(({ sensor, isSilent }) => {
      const status = this.statusOf(sensor);
      const nextSeaState = isSilent ? null : this.nextSeaStateOf(sensor, status);
      return { sensor, silent: isSilent, status, rules: this.armingOf(sensor, isSilent), nextSeaState };
    });
  }

  /** In order of their ids. */
  private known(): { sensor: string; isSilent: boolean }[] {
    const { store, settings } = this.common;
    const { expected } = settings.sites;
    // One that has never reported is shown only for as long as the settings name it.
    const known = store.progress.sensors().filter(({ sensor, seq }) => seq > 0 || expected.has(sensor));
    const silent = new Map([...this.wrongClocks.keys()].map((sensor) => [sensor, true]));
    for (const { sensor, seq, flushed } of known) silent.set(sensor, flushed && seq >= store.journal.lastSeq(sensor));
    return [...silent].sort(([a], [b]) => (a < b ? -1 : 1)).map(([sensor, isSilent]) => ({ sensor, isSilent }));
  }

  /** A sea state follows the last at its usual interval, unless the waves have begun afresh since. */
  private nextSeaStateOf(sensor: string, status: StatusRecord | null): number | null {
    const { store, settings } = this.common;
    const { site } = settings.sites.optionsOf(sensor);
    const now = Date.now();
    const isAwaited = (end: number): boolean => end + SURFACE_DELAY.longest > now;

    const last = store.results.latestTime(sensor, 'sea-state') ?? -Infinity;
    let end = nextMultiple(last, site);
    if (!isAwaited(end)) {
      const after = Math.max(last, now - MS_PER_SECOND * site.seaStateSpan - SURFACE_DELAY.longest);
      const firstWave = store.results.earliest(sensor, 'wave', { after }).at(0);
      // A calm has no waves, and has a sea state none the less.
      const begin = firstWave?.start ?? (status?.state === 'ok' ? status.time : -Infinity);
      end = firstSeaStateEnd(begin, site);
    }
    return isAwaited(end) ? end + SURFACE_DELAY.usual : null;
  }

  /** A slow gauge is flushed after each of its readings, and is none the less armed. */
  private isOverdue(sensor: string): boolean {
    const arrivals = this.common.store.journal.latest(sensor, MISSED_MESSAGES).map(({ received }) => received);
    return Date.now() - (arrivals[0] ?? 0) >= MISSED_MESSAGES * usualInterval(arrivals);
  }

  private statusOf(sensor: string): StatusRecord | null {
    const time = this.wrongClocks.get(sensor);
    if (time === undefined) return this.common.store.results.latest(sensor, 'status').at(0) ?? null;
    const state = 'clock-wrong';
    return { type: 'status', id: resultId(sensor, 'status', time), sensor, time, state, message: statusMessage(state) };
  }

  private armingOf(sensor: string, isSilent: boolean): ShownRule[] {
    const { store, settings } = this.common;
    const { site, rules } = settings.sites.optionsOf(sensor);
    const [latest] = store.results.latest(sensor, 'arming');
    const isGone = isSilent && this.isOverdue(sensor);
    return rules.map((rule) => {
      const said = latest?.rules.find((one) => one.rule === rule.name && one.kind === rule.kind);
      let reason: UnarmedReason | undefined = said ? said.reason : 'starting';
      if (isGone) reason = 'silent';
      if (rule.kind === 'silent') reason = undefined;
      if (isMuted(site, Date.now())) reason = 'muted';
      const threshold = rule.kind === 'faulty' ? null : rule.threshold;
      return { ...ruleArming(rule, this.isProcessing(sensor) ? reason : 'not-processed'), threshold };
    });
  }
}
