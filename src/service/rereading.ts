import { setTimeout as sleep } from 'node:timers/promises';
import type { SensorClock } from '../ingest/messages/clock.ts';
import type { Origin } from '../ingest/mqtt/source.ts';
import { rightsOfUser } from '../ingest/mqtt/users.ts';
import { messageOf } from '../model/errors.ts';
import type { StoredRejection } from '../store/dead-letters.ts';
import type { Intake } from './intake.ts';
import type { Common } from './parts.ts';

/** In ms: how often it looks for a request, and how long it waits after a failure. */
const WAIT = { look: 1000, afterFailure: 10_000 };
/** A message may be a megabyte, and these must leave room for the live ones that wait for the journal. */
const MESSAGES_AT_ONCE = 8;

/** Reads rejected messages again, with the settings as they now are, when `crestline resend` has asked for that. */
export class Rereading {
  private readonly stopping = new AbortController();

  constructor(
    private readonly common: Common,
    private readonly intake: Intake,
  ) {
    void this.run();
  }

  stop(): void {
    this.stopping.abort();
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    for (let wait = WAIT.look; await sleep(wait, true, { signal }).catch(() => false); ) {
      const isDone = await this.readRequested().catch((error: unknown) => {
        this.common.log.warn(`Rejected messages cannot be read again at present: ${messageOf(error)}.`);
      });
      wait = isDone ? WAIT.look : WAIT.afterFailure;
    }
  }

  private async readRequested(): Promise<boolean> {
    const { store, settings } = this.common;
    const next = (): StoredRejection[] =>
      this.stopping.signal.aborted || store.database.damage ? [] : store.deadLetters.messagesToResend(MESSAGES_AT_ONCE);
    if (next().length === 0) return true;
    if (!(await settings.reload())) return false;

    const clocks = new Map<string, SensorClock>();
    for (let messages = next(); messages.length > 0; messages = next()) {
      await Promise.all(messages.map((message) => this.intake.receiveAgain(message, this.originOf(message), clocks)));
    }
    return true;
  }

  /** Its sender must still have the right. Where that is unknown, only the topic was checked when it came. */
  private originOf({ topic, user, isRetained }: StoredRejection): Origin {
    const { value, reader } = this.common.settings;
    const { users } = value.mqtt;
    const maySpeakFor = (sensor: string): boolean => {
      if (!users) return true;
      if (user === undefined) return reader.sensorsIn(topic).includes(sensor);
      return rightsOfUser(users, user)?.maySpeakFor(sensor) ?? false;
    };
    return { user, isRetained, maySpeakFor };
  }
}
