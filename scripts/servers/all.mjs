import { startInflux } from './influx.mjs';
import { startKafka } from './kafka.mjs';
import { startMosquitto } from './mosquitto.mjs';
import { MissingProgram } from './server.mjs';

const STARTERS = { mosquitto: startMosquitto, influx: startInflux, kafka: startKafka };

/** Starts every server that is installed. `missing` says how to get each of the others. */
export async function startServers() {
  const names = Object.keys(STARTERS);
  const outcomes = await Promise.allSettled(names.map((name) => STARTERS[name]()));
  const servers = outcomes.flatMap(({ value }) => value ?? []);
  const errors = outcomes.flatMap(({ reason }) => reason ?? []);
  const stop = () => Promise.all(servers.map((server) => server.remove()));

  const failure = errors.find((error) => !(error instanceof MissingProgram));
  if (failure) {
    await stop();
    throw failure;
  }
  const urls = Object.fromEntries(names.map((name, i) => [name, outcomes[i].value?.url]));
  return { urls, missing: errors.map(({ message }) => message), stop };
}
