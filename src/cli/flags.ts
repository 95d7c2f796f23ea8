import { InvalidArgumentError, Option } from 'commander';
import * as z from 'zod';
import { parseDecimal } from '../ingest/numbers.ts';
import { faultsIn, InputError } from '../model/errors.ts';
import { rateSchema } from '../model/readings.ts';
import type { SiteFacts } from '../model/site.ts';

/** Checks a flag's value as the settings would check it. */
export function checkedBy<Value>(schema: z.ZodType<Value>): (value: unknown) => Value {
  return (value) => {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    const { message } = faultsIn(result.error)[0];
    throw new InvalidArgumentError(`${message[0].toUpperCase()}${message.slice(1)}.`);
  };
}

export function numberCheckedBy<Value>(schema: z.ZodType<Value>): (text: string) => Value {
  return (text) => checkedBy(schema)(parseDecimal(text) ?? text);
}

const POSITIVE = { error: 'expected a positive number' };
export const positiveNumber = numberCheckedBy(z.number(POSITIVE).positive(POSITIVE));
export const rateNumber = numberCheckedBy(rateSchema);

export function configOption(): Option {
  return new Option('--config <file>', 'settings, in YAML');
}

export function decimalMarkOption(): Option {
  return new Option('--decimal-mark <mark>', 'where 105,264 could be either').choices(['point', 'comma']);
}

export function refuseHeightWithBurial({ sensorHeight, burial }: Pick<SiteFacts, 'sensorHeight' | 'burial'>): void {
  if (sensorHeight && burial) {
    throw new InputError(
      'A sensor is either above the bed or buried in it. Give --sensor-height or --burial, not both.',
    );
  }
}

export function roleOption(): Option {
  return new Option('--role <role>', 'for several machines: MQTT to Kafka, or Kafka to results')
    .choices(['all', 'ingest', 'solve'])
    .default('all');
}
