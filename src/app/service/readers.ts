// The names of the cursors in the store. They must never change.

export function recordReader(sink: string): string {
  return `sink:${sink}`;
}

export function alertReader(sink: string): string {
  return `alerts:${sink}`;
}

export function notificationReader(sink: string): string {
  return `notifications:${sink}`;
}

/** The name of the sink that publishes alerts on the broker. */
export const MQTT_ALERTS = 'mqtt alerts';
