// The alerts as a watch sees them: each in its last state, with whether it is open and who has acknowledged it.
import { type AlertRecord, type AlertState, alertSummary, type LengthUnit, SELF } from '../model/alert.ts';
import type { Acknowledged, ShownAlert } from '../model/api.ts';
import type { Store } from '../store/store.ts';
import { ApiFault } from './reply.ts';
import type { Sources } from './summaries.ts';

export const MOST_ALERTS = 100;
/** Where the retracted are left out, so many records are searched for the others. */
const MOST_SEARCHED = 1000;
const PROGRESS: readonly AlertState[] = ['expected', 'early', 'retracted', 'confirmed', 'cleared'];

interface AlertQuery {
  readonly sensor?: string;
  readonly retracted?: boolean;
  readonly units: LengthUnit;
}

export function latestAlerts(store: Store, { sensor, retracted = true, units }: AlertQuery): ShownAlert[] {
  const { results, progress, acknowledgements } = store;
  const limit = retracted ? MOST_ALERTS : MOST_SEARCHED;
  const records = sensor ? results.latest(sensor, 'alert', { limit }) : results.latestAlerts(limit);
  const sensors = sensor ? [sensor] : [SELF, ...progress.sensors().map((state) => state.sensor)];
  const open = sensors.flatMap((one) => store.openAlerts(one));
  const openIds = new Set(open.map(({ alertId }) => alertId));

  const shown = lastStates([...records, ...open])
    .filter(({ state }) => retracted || state !== 'retracted')
    .sort((a, b) => b.time - a.time)
    .filter(({ alertId }, place) => place < MOST_ALERTS || openIds.has(alertId));
  const acknowledged = acknowledgements.of(shown.map(({ alertId }) => alertId));
  return shown.map((alert) => ({
    ...alert,
    summary: alertSummary(alert, units),
    open: openIds.has(alert.alertId),
    acknowledged: acknowledged.get(alert.alertId) ?? null,
  }));
}

function lastStates(records: readonly AlertRecord[]): AlertRecord[] {
  const ordered = records.toSorted((a, b) => PROGRESS.indexOf(a.state) - PROGRESS.indexOf(b.state));
  return [...new Map(ordered.map((alert) => [alert.alertId, alert])).values()];
}

/** Stores all of them, or none if one is unknown. */
export function acknowledge({ store }: Sources, alertIds: readonly string[], by: string | null): Acknowledged {
  const unknown = alertIds.find((alertId) => !isStored(store, alertId));
  if (unknown !== undefined) throw new ApiFault(404, `No alert has the alertId ${JSON.stringify(unknown)}.`);
  const time = Date.now();
  store.transaction(() => {
    for (const alertId of alertIds) store.acknowledgements.add(alertId, { time, by });
  });
  return Object.fromEntries(store.acknowledgements.of(alertIds));
}

/** An open alert that another solver raised is not among the results. */
function isStored(store: Store, alertId: string): boolean {
  const [sensor] = alertId.split('/');
  return store.openAlerts(sensor).some((alert) => alert.alertId === alertId) || store.results.hasAlert(sensor, alertId);
}
