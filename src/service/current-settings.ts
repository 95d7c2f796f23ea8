import { isDeepStrictEqual } from 'node:util';
import { MessageReader } from '../ingest/messages/message-reader.ts';
import { messageOf } from '../model/errors.ts';
import type { Settings } from '../settings/schema.ts';
import { Secrets } from '../settings/secrets.ts';
import { createLog, type Log } from './log.ts';
import { SiteRegistry } from './site-registry.ts';

/** The settings that are in force, and what is made of them. A reload replaces them whole or not at all. */
export class CurrentSettings {
  readonly secrets = new Secrets();
  readonly log: Log = createLog(this.secrets.hide);
  reader: MessageReader;
  private readonly listeners: (() => void)[] = [];

  private constructor(
    private readonly load: () => Settings,
    public value: Settings,
    public sites: SiteRegistry,
  ) {
    this.secrets.learn(value);
    this.reader = new MessageReader(value.feeds, value.mqtt);
  }

  /** Throws an InputError if they are faulty. */
  static async open(load: () => Settings): Promise<CurrentSettings> {
    const settings = load();
    return new CurrentSettings(load, settings, await SiteRegistry.open(settings));
  }

  get problem(): string | undefined {
    return this.sites.problem;
  }

  onReload(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Returns whether the new settings are in force. */
  async reload(): Promise<boolean> {
    try {
      const loaded = this.load();
      this.secrets.learn(loaded);
      const merged = withReloadable(this.value, loaded);
      this.sites = await SiteRegistry.open(merged);
      this.value = merged;
      this.reader = new MessageReader(merged.feeds, merged.mqtt);

      const waiting = (Object.keys({ ...merged, ...loaded }) as (keyof Settings)[]).filter(
        (key) => !isDeepStrictEqual(merged[key], loaded[key]),
      );
      this.log.info('The settings are reloaded.');
      if (waiting.length > 0) this.log.warn(`The changes to ${waiting.join(', ')} wait for a restart.`);
    } catch (error) {
      this.log.error(`The old settings stay in force. ${messageOf(error)}`);
      return false;
    }
    for (const listener of this.listeners) listener();
    return true;
  }
}

/** What listens or connects stays as it is. A broker that has users keeps some, so that a reload cannot open it. */
function withReloadable(old: Settings, { defaults, sensors, feeds, alerts, health, mqtt }: Settings): Settings {
  const users = old.mqtt.url === undefined && mqtt.users ? { users: mqtt.users } : {};
  return {
    ...old,
    defaults,
    sensors,
    feeds,
    alerts,
    health: { ...old.health, alertAfter: health.alertAfter },
    mqtt: { ...old.mqtt, ...users },
  };
}
