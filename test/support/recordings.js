import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Recording } from '../../src/ingest/files/recording.ts';
import { fileWith, scratch } from './files.js';

export async function readAll(recording) {
  const batches = [];
  for await (const batch of recording.read()) batches.push(batch);
  const column = (name) => batches.flatMap((readings) => [...(readings[name] ?? [])]);
  const [{ format, unit, reference, zone, survey, barometer, notes }] = recording.files;
  const unreadable = survey.firstUnreadable;
  return {
    time: column('time'),
    pressure: column('pressure'),
    velocityEast: column('velocityEast'),
    velocityNorth: column('velocityNorth'),
    format,
    unit,
    reference,
    zone,
    barometer,
    notes,
    unreadable,
    burstStarts: batches.filter(({ startsBurst }) => startsBurst).map(({ time }) => time[0]),
    dated: recording.dated,
  };
}

/** Reads one content, or several, as the files of one record. */
export async function read(contents, options = {}) {
  const paths = [contents].flat().map((content) => fileWith(content));
  return readAll(await Recording.open(paths, options));
}

/** Writes files into one folder, by name, and reads the first. */
export async function readBeside(files, options = {}) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return readAll(await Recording.open([join(folder, Object.keys(files)[0])], options));
}
