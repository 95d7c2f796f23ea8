#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../records/errors.ts';
import { WaveInputError } from '../solver/index.ts';
import { addCheck } from './commands/check.ts';
import { addDemo } from './commands/demo.ts';
import { addInspect } from './commands/inspect.ts';
import { addProcess } from './commands/process.ts';
import { addRecover } from './commands/recover.ts';
import { addRejected } from './commands/rejected.ts';
import { addReplay } from './commands/replay.ts';
import { addReprocess } from './commands/reprocess.ts';
import { addRun } from './commands/run.ts';
import { addTestAlert } from './commands/test-alert.ts';
import { addWave } from './commands/wave.ts';

const EXIT = { success: 0, failure: 1, badInput: 2 };

async function main(): Promise<number> {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('crestline')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help to see what is accepted.')
    .exitOverride();
  for (const add of [
    addRun,
    addDemo,
    addInspect,
    addProcess,
    addReplay,
    addRecover,
    addWave,
    addCheck,
    addTestAlert,
    addRejected,
    addReprocess,
  ])
    add(program);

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
