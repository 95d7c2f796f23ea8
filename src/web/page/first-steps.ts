import type { SiteSummary } from '../../model/api.ts';
import { fill, find } from './dom.ts';

const BUILT_IN_TOPIC = 'crestline/+/pressure';
const ANY_ADDRESS = /\/\/(0\.0\.0\.0|\[::\]):/;

/** How to connect a sensor, with this service's own broker and topics. */
export function showFirstSteps(section: HTMLElement, { mqtt }: SiteSummary): void {
  find(section, '.from-kafka').hidden = mqtt !== null;
  find(section, '.from-mqtt').hidden = mqtt === null;
  if (!mqtt) return;
  const url = mqtt.url.replace(ANY_ADDRESS, `//${location.hostname}:`);
  find(section, '.built-in').hidden = !mqtt.topics.includes(BUILT_IN_TOPIC);
  fill(section, {
    broker: mqtt.embedded ? "Crestline's own MQTT broker" : 'your MQTT broker',
    url,
    topics: mqtt.topics.join(' or '),
    replay: `npx crestline replay my-recording.csv --sensor pier-1 --url ${url}`,
  });
}
