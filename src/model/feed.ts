import { Info } from 'luxon';
import * as z from 'zod';
import { rateSchema, referenceSchema, sensorIdSchema, unitSchema } from './readings.ts';

export const SENSOR_LEVEL = '{sensor}';
const TOPIC_LEVEL = /^(\+|\{sensor\}|[^+#{}\0]*)$/;

function isTopicPattern(pattern: string): boolean {
  const levels = pattern.split('/');
  return levels.every((level, i) => TOPIC_LEVEL.test(level) || (level === '#' && i === levels.length - 1));
}

/** A JSON path, a SenML name, a tag or field of line protocol, or a CSV column's number. */
const fieldSchema = z.union([z.string().min(1), z.int().positive().transform(String)]);

/** Where some sensors publish, and what their messages look like. */
export const feedSchema = z
  .strictObject({
    topic: z
      .string()
      .min(1)
      .refine(isTopicPattern, 'expected a topic whose levels may be {sensor} or +, and whose last may be #'),
    sensor: sensorIdSchema.optional(),
    format: z.enum(['json', 'senml', 'line-protocol', 'csv']).optional(),
    fields: z
      .partialRecord(
        z.enum(['sensor', 'time', 'pressure', 'current', 'rate', 'velocityEast', 'velocityNorth']),
        fieldSchema,
      )
      .default({}),
    rate: rateSchema.optional(),
    unit: unitSchema.optional(),
    reference: referenceSchema.optional(),
    timeZone: z
      .string()
      .refine((zone) => Info.normalizeZone(zone).isValid, 'expected a zone such as Europe/Paris or UTC+2')
      .optional(),
  })
  .refine(({ topic, sensor, fields }) => topic.includes(SENSOR_LEVEL) || (sensor ?? fields.sensor) !== undefined, {
    error: 'say which sensor it is: put {sensor} in the topic, or set sensor or fields.sensor',
  })
  .refine(({ fields }) => fields.pressure === undefined || fields.current === undefined, {
    error: 'a feed has a pressure or a current; give the topic twice for both',
  });

export type Feed = z.output<typeof feedSchema>;
