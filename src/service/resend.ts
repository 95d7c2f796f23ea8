import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_PAYLOAD_BYTES } from '../ingest/messages/message-reader.ts';
import { InputError } from '../model/errors.ts';
import type { Settings } from '../settings/schema.ts';
import { webhookName } from '../sinks/webhook.ts';
import { isLocked } from '../store/database.ts';
import type { DeadLetterTable } from '../store/dead-letters.ts';
import { Store } from '../store/store.ts';
import type { Finding } from './parts.ts';

/** In ms: how long it waits without any progress. A sink that was down is tried again within 15 s. */
const PATIENCE = 20_000;
const POLL = 200;
/** The name under which the rejected messages are asked for, beside the sinks' own. */
const MESSAGES = 'messages';

interface Request {
  readonly part: string;
  readonly table: DeadLetterTable;
  readonly places: readonly number[];
}

/** Asks the service to try its dead letters again, all or those of one part, and waits for it if it is running. */
export async function resendDeadLetters({ store: { path }, sinks }: Settings, only?: string): Promise<Finding[]> {
  const { webhooks = [], ...others } = sinks;
  const parts = [MESSAGES, ...Object.keys(others), ...webhooks.map(webhookName)];
  if (only && !parts.includes(only)) throw new InputError(`--only must be one of: ${parts.join(', ')}.`);

  const store = Store.openShared(path);
  try {
    const requests = (only ? [only] : parts).map((part) => request(store, part));
    const isRunning = isLocked(path);
    if (isRunning) await untilSettled(store, requests);
    return requests.map((one) => findingOf(store, one, isRunning));
  } finally {
    store.close();
  }
}

function request({ deadLetters }: Store, part: string): Request {
  // A message that was too long was cut, and what is left of it might read as a whole one.
  return part === MESSAGES
    ? { part, table: 'rejected', places: deadLetters.requestResend({ shorterThan: MAX_PAYLOAD_BYTES }) }
    : { part, table: 'refused', places: deadLetters.requestResend({ sink: part }) };
}

async function untilSettled({ deadLetters }: Store, requests: readonly Request[]): Promise<void> {
  let [least, deadline] = [Infinity, Infinity];
  while (performance.now() < deadline) {
    const waiting = requests.reduce((sum, { table, places }) => sum + deadLetters.outcomeOf(table, places).waiting, 0);
    if (waiting === 0) return;
    if (waiting < least) [least, deadline] = [waiting, performance.now() + PATIENCE];
    await sleep(POLL);
  }
}

function findingOf({ deadLetters }: Store, { part, table, places }: Request, isRunning: boolean): Finding {
  const { waiting, reasons } = deadLetters.outcomeOf(table, places);
  if (!isRunning) return { part, problem: undefined, remarks: [`${waiting} will be tried after the next start.`] };
  const problems = [
    ...(reasons.length > 0 ? [`${reasons.length} failed again, the last with ${JSON.stringify(reasons.at(-1))}`] : []),
    ...(waiting > 0 ? [`${waiting} still wait; the log and /ready say why`] : []),
  ];
  const remarks = [`${places.length - waiting - reasons.length} of ${places.length} were taken.`];
  return { part, problem: problems.join(', and ') || undefined, remarks };
}
