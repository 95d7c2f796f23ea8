import type { SensorSummary, SiteSummary } from '../../model/api.ts';
import { Alarm } from './alarm.ts';
import { fetchAlerts } from './alert-list.ts';
import { Banner } from './banner.ts';
import { Detail } from './detail.ts';
import { fill, find, getJson } from './dom.ts';
import type { Situation } from './health.ts';
import { Overview } from './overview.ts';
import { showPreferences } from './preferences.ts';
import { timeOfDay, when } from './words.ts';

/** In ms: the wait between one answer and the next question. */
const POLL_INTERVAL = 1000;
/** In ms. A page that has lost the service can show no alert, so it sounds after longer than a restart takes. */
const LONGEST_QUIET_LOSS = 60_000;
const PLACE = /^#\/([\w.-]+)(?:\/(\d{1,13}))?$/;

let endWait: (() => void) | undefined;
const askNow = (): void => endWait?.();
const [overview, detail, banner, alarm] = [new Overview(), new Detail(askNow), new Banner(askNow), new Alarm()];
let shownSensor: string | undefined;
/** The last answers, and when they came by this page's steady clock. */
let known: (Omit<Situation, 'now' | 'isLost'> & { readonly cameAt: number }) | undefined;
let failure: string | undefined;

const view = (): Overview | Detail => (shownSensor ? detail : overview);

function situationNow(): Situation | undefined {
  return known && { ...known, now: known.site.time + performance.now() - known.cameAt, isLost: failure !== undefined };
}

function route(): void {
  const [, sensor, at] = PLACE.exec(location.hash) ?? [];
  const isNewView = sensor !== shownSensor;
  shownSensor = sensor;
  overview.element.hidden = sensor !== undefined;
  detail.element.hidden = sensor === undefined;
  if (sensor) detail.open({ sensor, at: at ? Number(at) : undefined });
  if (isNewView) find(document, sensor ? '#detail h2' : 'h1 a').focus();
  askNow();
}

async function refresh(): Promise<void> {
  const [site, sensors, alerts] = await Promise.all([
    getJson<SiteSummary>('site'),
    getJson<SensorSummary[]>('sensors'),
    fetchAlerts(false),
  ]);
  known = { site, sensors, alerts, cameAt: performance.now() };
  const situation = { ...known, now: site.time, isLost: false };
  // An alert must not wait for the charts.
  showSituation(situation);
  await view().refresh(situation);
}

function showSituation(situation: Situation): void {
  const { site, alerts, now, isLost } = situation;
  const unacknowledged = banner.show(alerts, now);
  alarm.update(unacknowledged > 0 || (isLost && now - site.time > LONGEST_QUIET_LOSS));
  const title = [unacknowledged > 0 && `(${unacknowledged}) Alert`, shownSensor, 'Crestline'];
  document.title = title.filter(Boolean).join(' · ');
  find(document, '#simulated').hidden = !site.simulated;
  fill(document, { clock: timeOfDay(now, 'clock') });
  view().show(situation);
}

function noticeText(): string {
  const since = known ? ` since ${when(known.site.time)}` : '';
  if (failure) return `Crestline does not answer (${failure}). This page is stale${since}, and is trying again.`;
  const problems = Object.entries(known?.site.problems ?? {}).map(([part, problem]) => `${part}: ${problem}`);
  return problems.length > 0 ? `Crestline is not ready. ${problems.join('; ')}.` : '';
}

function animate(before: number): void {
  requestAnimationFrame((now) => {
    view().advance(now - before);
    const situation = situationNow();
    if (situation?.alerts.some(({ state }) => state === 'expected')) banner.show(situation.alerts, situation.now);
    animate(now);
  });
}

showPreferences(find(document, '#preferences form'));
addEventListener('hashchange', route);
route();
animate(performance.now());

while (true) {
  const asked = new Promise<void>((resolve) => {
    endWait = resolve;
  });
  failure = await refresh().then(
    () => undefined,
    (error: Error) => error.message,
  );
  fill(document, { notice: noticeText() });
  document.body.classList.toggle('stale', failure !== undefined);
  const situation = situationNow();
  // The figures go on ageing.
  if (situation?.isLost) showSituation(situation);
  // In a hidden tab, a browser slows a timer that follows a timer to one a minute. This one follows a request.
  await Promise.race([asked, new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL))]);
}
