import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { dockerConfigPath, findProgram, freePorts, MissingProgram, Server, scratchFolder } from './server.mjs';

const run = promisify(execFile);
const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const KAFKA_VERSION = /kafka_[\d.]+<\/artifactId>\s*<version>(.+?)</.exec(readFileSync(POM, 'utf8'))[1];
const JARS = fileURLToPath(new URL(`../../.cache/kafka-${KAFKA_VERSION}`, import.meta.url));
const COPY_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
const MIN_JAVA = 17;
/** A small heap, and the quick compiler alone, which halves the time to start. */
const JAVA_OPTIONS = [
  '-Xmx512m',
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-Dorg.apache.logging.log4j.level=INFO',
];

async function findJava() {
  const howToGet = `Kafka needs Java ${MIN_JAVA}. On Debian: apt-get install default-jre-headless`;
  const java = findProgram('java', howToGet);
  const { stderr } = await run(java, ['-version']).catch(() => ({ stderr: '' }));
  if (!(Number(/version "(\d+)/.exec(stderr)?.[1]) >= MIN_JAVA)) throw new MissingProgram(howToGet);
  return java;
}

async function fetchJars() {
  if (existsSync(JARS)) return;
  const maven = findProgram('mvn', "It fetches Kafka's jars. On Debian: apt-get install maven");
  const partial = `${JARS}.partial`;
  await run(maven, ['--batch-mode', '--quiet', '--file', POM, COPY_JARS, `-DoutputDirectory=${partial}`]).catch(
    (error) => {
      throw new MissingProgram(
        `Maven could not fetch Kafka's jars. Check the network. ${error.stdout?.split('\n')[0]}`,
      );
    },
  );
  renameSync(partial, JARS);
}

/** Turns the container's variables into properties, as its image does. */
function properties(ports, folder) {
  const [host, internal, controller] = ports;
  const portFor = { 9092: host, 19092: internal, 9093: controller };
  return [...readFileSync(dockerConfigPath('kafka.env'), 'utf8').matchAll(/^KAFKA_(\w+)=(.*)$/gm)]
    .map(([, name, value]) => `${name.toLowerCase().replaceAll('_', '.')}=${value}\n`)
    .join('')
    .replace(/(?:[\d.]+|kafka):(\d+)/g, (_, port) => `127.0.0.1:${portFor[port]}`)
    .replace(/^log\.dirs=.*/m, `log.dirs=${join(folder, 'data')}`);
}

/** `extra` has more properties, which overrule the others. `formatting` has more flags for its storage tool. */
export async function startKafka(extra = '', formatting = []) {
  const command = await findJava();
  await fetchJars();
  const ports = await freePorts(3);
  const folder = scratchFolder('kafka');
  const config = join(folder, 'server.properties');
  writeFileSync(config, properties(ports, folder) + extra);

  const java = [...JAVA_OPTIONS, '-cp', join(JARS, '*')];
  const clusterId = randomBytes(16).toString('base64url');
  const format = ['kafka.tools.StorageTool', 'format', `--cluster-id=${clusterId}`, '--config', config];
  await run(command, [...java, ...format, ...formatting]);

  // Its port opens well before it serves, so the log tells when it is ready.
  let starts = 0;
  const isReady = (logPath) => {
    const logged = readFileSync(logPath, 'utf8').split('Kafka Server started').length - 1;
    const ready = logged > starts;
    starts = logged;
    return ready;
  };
  return new Server({
    url: `127.0.0.1:${ports[0]}`,
    command,
    args: [...java, 'kafka.Kafka', config],
    folder,
    isReady,
  }).start();
}
