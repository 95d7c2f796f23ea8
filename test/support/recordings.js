import { Recording } from '../../src/ingest/files/recording.ts';
import { fileWith } from './files.js';

export async function readAll(recording) {
  const batches = [];
  for await (const batch of recording.read()) batches.push(batch);
  const column = (name) => batches.flatMap((readings) => [...(readings[name] ?? [])]);
  const [{ format, unit, reference, zone, survey }] = recording.files;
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
    unreadable,
    dated: recording.dated,
  };
}

/** Reads one content, or several, as the files of one record. */
export async function read(contents, options = {}) {
  const paths = [contents].flat().map((content) => fileWith(content));
  return readAll(await Recording.open(paths, options));
}
