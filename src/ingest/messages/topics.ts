import { type Feed, SENSOR_LEVEL } from '../../model/feed.ts';

const PRESSURE_TOPIC = `crestline/${SENSOR_LEVEL}/pressure`;
const ALERT_TOPIC = `crestline/${SENSOR_LEVEL}/alerts`;

/** These serve for any topic that the user's own feeds do not match. */
export const BUILT_IN_FEEDS: readonly Feed[] = [
  { topic: PRESSURE_TOPIC, fields: {} },
  { topic: `crestline/${SENSOR_LEVEL}/current`, fields: { current: 'current' } },
];

export function pressureTopic(sensor: string): string {
  return PRESSURE_TOPIC.replace(SENSOR_LEVEL, sensor);
}

export function alertTopic(sensor: string): string {
  return ALERT_TOPIC.replace(SENSOR_LEVEL, sensor);
}

/** Whether Crestline itself publishes there. */
export function isOwnTopic(topic: string, statusTopic: string | false): boolean {
  return topic === statusTopic || matchTopic(ALERT_TOPIC, topic) !== undefined;
}

/** What to subscribe to. */
export function filterOf({ topic }: Feed): string {
  return topic.replaceAll(SENSOR_LEVEL, '+');
}

/** Undefined if the topic does not match. `sensor` is what stands in the place of `{sensor}`. */
export function matchTopic(pattern: string, topic: string): { sensor?: string } | undefined {
  const [wanted, levels] = [pattern.split('/'), topic.split('/')];
  const isOpen = wanted.at(-1) === '#';
  const fixed = isOpen ? wanted.slice(0, -1) : wanted;
  if (isOpen ? levels.length < fixed.length : levels.length !== fixed.length) return undefined;
  const fits = fixed.every((level, i) => level === levels[i] || level === '+' || level === SENSOR_LEVEL);
  return fits ? { sensor: levels[fixed.indexOf(SENSOR_LEVEL)] } : undefined;
}
