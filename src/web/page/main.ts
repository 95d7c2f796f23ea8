import type { SensorSummary, ShownAlert } from '../../model/api.ts';
import { linkTo } from './alert-list.ts';
import { Detail } from './detail.ts';
import { fill, find, getJson } from './dom.ts';
import { Overview } from './overview.ts';
import { when } from './words.ts';

/** In ms: how often it asks, and how long an alert stays in the banner. */
const POLL_INTERVAL = 1000;
const BANNER_TIME = 120_000;
const PLACE = /^#\/([\w.-]+)(?:\/(\d{1,13}))?$/;

const [overview, detail] = [new Overview(), new Detail()];
let shownSensor: string | undefined;
let lastAnswer: number | undefined;
let endWait: (() => void) | undefined;

function route(): void {
  const [, sensor, at] = PLACE.exec(location.hash) ?? [];
  const isNewView = sensor !== shownSensor;
  shownSensor = sensor;
  overview.element.hidden = sensor !== undefined;
  detail.element.hidden = sensor === undefined;
  document.title = sensor ? `${sensor} · Crestline` : 'Crestline';
  if (sensor) detail.open({ sensor, at: at ? Number(at) : undefined });
  if (isNewView) find(document, sensor ? '#detail h2' : 'h1 a').focus();
  endWait?.();
}

function showBanner(alerts: readonly ShownAlert[], now: number): void {
  const alert = alerts.find(
    ({ state, time }) => (state === 'early' || state === 'confirmed') && now - time < BANNER_TIME,
  );
  const banner = find<HTMLAnchorElement>(document, '#banner a');
  banner.hidden = !alert;
  if (!alert) return;
  banner.href = linkTo(alert);
  fill(banner, { alert: `${alert.sensor}: ${alert.summary}, at ${when(alert.time)}` });
}

async function refresh(): Promise<void> {
  const [{ simulated, time }, sensors, alerts] = await Promise.all([
    getJson<{ simulated: boolean; time: number }>('site'),
    getJson<SensorSummary[]>('sensors'),
    getJson<ShownAlert[]>('alerts'),
  ]);
  find(document, '#simulated').hidden = !simulated;
  fill(document, { clock: when(time) });
  showBanner(alerts, time);
  if (shownSensor)
    await detail.refresh(
      sensors.find(({ sensor }) => sensor === shownSensor),
      time,
    );
  else await overview.refresh(sensors, alerts, time);
  lastAnswer = time;
}

function animate(before: number): void {
  requestAnimationFrame((now) => {
    (shownSensor ? detail : overview).advance(now - before);
    animate(now);
  });
}

addEventListener('hashchange', route);
route();
animate(performance.now());

while (true) {
  const notice = find(document, '#notice');
  const wait = new Promise<void>((resolve) => {
    endWait = resolve;
    setTimeout(resolve, POLL_INTERVAL);
  });
  notice.textContent = await refresh().then(
    () => '',
    (error: Error) =>
      `Crestline does not answer (${error.message}). This page is stale${lastAnswer ? ` since ${when(lastAnswer)}` : ''}, and is trying again.`,
  );
  document.body.classList.toggle('stale', notice.textContent !== '');
  await wait;
}
