#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../model/errors.ts';
import { WaveInputError } from '../solver/api/checks.ts';

/** In the order of the help. */
const COMMANDS = new Map([
  ['run', async () => (await import('./commands/run.ts')).addRun],
  ['demo', async () => (await import('./commands/demo.ts')).addDemo],
  ['inspect', async () => (await import('./commands/inspect.ts')).addInspect],
  ['process', async () => (await import('./commands/process.ts')).addProcess],
  ['replay', async () => (await import('./commands/replay.ts')).addReplay],
  ['recover', async () => (await import('./commands/recover.ts')).addRecover],
  ['wave', async () => (await import('./commands/wave.ts')).addWave],
  ['check', async () => (await import('./commands/check.ts')).addCheck],
  ['test-alert', async () => (await import('./commands/test-alert.ts')).addTestAlert],
  ['rejected', async () => (await import('./commands/rejected.ts')).addRejected],
  ['resend', async () => (await import('./commands/resend.ts')).addResend],
  ['reprocess', async () => (await import('./commands/reprocess.ts')).addReprocess],
  ['salvage', async () => (await import('./commands/salvage.ts')).addSalvage],
]);

const EXIT = { success: 0, failure: 1, badInput: 2 };

/** A command starts sooner if it alone is loaded. The help, and the answer to a misspelt name, need them all. */
function commandsFor(name: string): Promise<((program: Command) => void)[]> {
  const named = COMMANDS.get(name);
  return Promise.all((named ? [named] : [...COMMANDS.values()]).map((load) => load()));
}

async function main(): Promise<number> {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('crestline')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help to see what is accepted.')
    .exitOverride();
  for (const add of await commandsFor(process.argv[2])) add(program);

  try {
    await program.parseAsync();
    return EXIT.success;
  } catch (error) {
    // Commander has already said what it had to.
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    process.stderr.write(`${messageOf(error)}\n`);
    return error instanceof InputError || error instanceof WaveInputError ? EXIT.badInput : EXIT.failure;
  }
}

const code = await main();
// A client that is still trying a dead server would keep the process alive, so it ends once its output is out.
process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
