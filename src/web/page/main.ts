import type { SensorSummary, ShownAlert } from '../../model/api.ts';
import { Banner } from './banner.ts';
import { Detail } from './detail.ts';
import { fill, find, getJson } from './dom.ts';
import { Overview } from './overview.ts';
import { when } from './words.ts';

/** In ms: how often it asks. */
const POLL_INTERVAL = 1000;
const PLACE = /^#\/([\w.-]+)(?:\/(\d{1,13}))?$/;

const [overview, detail, banner] = [new Overview(), new Detail(), new Banner()];
/** In ms: what turns this page's steady clock into the server's. */
let toServerTime = 0;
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

async function refresh(): Promise<void> {
  const [{ simulated, time }, sensors, alerts] = await Promise.all([
    getJson<{ simulated: boolean; time: number }>('site'),
    getJson<SensorSummary[]>('sensors'),
    getJson<ShownAlert[]>('alerts'),
  ]);
  find(document, '#simulated').hidden = !simulated;
  fill(document, { clock: when(time) });
  toServerTime = time - performance.now();
  banner.alerts = alerts;
  banner.show(time);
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
    banner.show(now + toServerTime);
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
