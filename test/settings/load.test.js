// biome-ignore-all lint/suspicious/noTemplateCurlyInString: that is how settings name a variable
import { describe, expect, it } from 'vitest';
import { loadSettings, parseSettings } from '../../src/settings/load.ts';
import { siteOf } from '../../src/settings/schema.ts';
import { inRepository } from '../support/files.js';

const parse = (text, environment = {}) => parseSettings(text, 'site.yaml', environment);

function faultsOf(text) {
  try {
    parse(text);
  } catch (error) {
    return error.message.split('\n  ').slice(1);
  }
  return [];
}

describe('settings', () => {
  it.each(['', '# nothing\n', 'sensors:\nsinks:\n'])('default to loopback with no sinks: %j', (text) => {
    expect(parse(text)).toEqual(loadSettings(undefined));
    expect(parse(text)).toMatchObject({ http: { listen: '127.0.0.1:8080' }, store: { path: './crestline-data' } });
  });

  it.each(['config/crestline.example.yaml', 'config/docker/crestline.yaml'])('are valid in %s', (path) => {
    expect(Object.keys(loadSettings(inRepository(path)).sinks)).not.toEqual([]);
  });

  it("lay a sensor's facts over the defaults, and flags over both", () => {
    const settings = parse(
      'defaults: { density: 1000, reference: gauge }\nsensors: { a: { density: 1020, current: 1 } }',
    );
    expect(siteOf(settings, 'a', { current: 2, density: undefined })).toMatchObject({
      density: 1020,
      current: 2,
      reference: 'gauge',
    });
    expect(siteOf(settings, 'constructor')).toMatchObject({ density: 1000, gravity: 9.81, unit: 'Pa' });
  });

  it('take a number in quotes as the number, but only where one is wanted', () => {
    const withQuotes = (q) => `
      sensors:
        "12": { sensorHeight: ${q}0.5${q}, barometer: ${q}101000${q}, vorticity: ${q}-0.1${q}, position: { x: ${q}3${q}, y: ${q}0${q} } }
      alerts: [{ name: "100", waveHeight: ${q}2.5${q}, sensors: ["12"] }]`;
    expect(parse(withQuotes('"'))).toEqual(parse(withQuotes('')));
    expect(parse(withQuotes('"')).alerts[0]).toMatchObject({ name: '100', sensors: ['12'] });
    expect(faultsOf('defaults: { density: "heavy" }')).toEqual([expect.stringContaining('expected a number')]);
  });

  it('report every fault at once, each with its path', () => {
    const faults = faultsOf(`
      stor: {}
      mqtt: { listen: 127.0.0.1:1883, url: "mqtt://broker", clientId: 7 }
      http: { listen: 0.0.0.0:8080 }
      defaults: { density: 1.025 }
      sensors: { pier-1: { unit: atm, hieght: 1 }, "a b": {} }
      sinks: { kafka: { brokers: [nowhere] }, influx: { url: "\${INFLUX}" } }`);
    expect(faults.map((fault) => fault.split(':')[0]).sort()).toEqual([
      'defaults.density',
      'http.listen',
      'mqtt',
      'mqtt.clientId',
      'sensors.a b',
      'sensors.pier-1.hieght',
      'sensors.pier-1.unit',
      'sinks.influx.url',
      'sinks.kafka.brokers[0]',
      'stor',
    ]);
    expect(faults).toContain('sinks.influx.url: the environment variable INFLUX is not set');
    expect(faults).toContain('defaults.density: expected a number from 900 to 1400, in kg/m³');
  });

  it('report faulty YAML by its line, without quoting it', () => {
    const faults = faultsOf('mqtt:\n  password: hunter2\n  password: hunter2');
    expect(faults).toEqual([expect.stringMatching(/^line 3: /)]);
    expect(faults[0]).not.toContain('hunter2');
  });

  it('read the environment, keeping text as text', () => {
    const text =
      'mqtt: { url: mqtt://${HOST}:1883, username: ${USER}, password: ${SECRET} }\ndefaults: { density: ${RHO} } # ${UNSET}';
    expect(parse(text, { HOST: 'broker', USER: '007', SECRET: 'a: b }\n#', RHO: '1000' })).toMatchObject({
      mqtt: { url: 'mqtt://broker:1883', username: '007', password: 'a: b }\n#' },
      defaults: { density: 1000 },
    });
  });
});
