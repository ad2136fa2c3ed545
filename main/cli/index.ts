#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { toFailure } from '../failure.ts';
import { cannotSave, systemCodeOf } from '../files.ts';
import { OPERATION_GROUPS } from '../operations/index.ts';
import type { Listing } from '../operations/operation.ts';
import { printFailure } from './terminal.ts';

const asJson = process.argv.includes('--json');

function asPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}

const program = new Command('evenroom')
  .description(`${manifest.description}\nWithout a command, it opens the app.`)
  .version(manifest.version)
  .option('--json', 'print one JSON document; progress and warnings go to standard error')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see what is expected.')
  .helpCommand(true)
  .exitOverride();

const [first, second] = process.argv.slice(2).filter((word) => !word.startsWith('-'));
const wanted = first === 'help' ? second : first;
for (const [heading, listings] of Object.entries(OPERATION_GROUPS)) {
  program.commandsGroup(`${heading}:`);
  for (const [name, listing] of Object.entries<Listing>(listings)) {
    const command = program.command(name).description(listing.summary);
    if (name === wanted) await (await import('./commands.ts')).completeCommand(command, listing);
  }
}
program.commandsGroup('Commands:');

program
  .command('serve')
  .description('Serve the app for a browser')
  .option('--port <N>', 'the port (default: any free one)', asPort)
  .option('--host <ADDRESS>', 'listen on this address and not only on this computer, such as 0.0.0.0 for a tablet')
  .option('--open', 'open it in the default browser')
  .action(async (options: { port?: number; host?: string; open?: boolean }) =>
    (await import('./app.ts')).serve(options, asJson),
  );

// At a limit on file size, the write should fail and say so. Without a listener the atomic writer ends the process.
process.on('SIGXFSZ', () => {});

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error) => {
  if (systemCodeOf(error) === 'EPIPE') process.exit();
  printFailure(cannotSave('standard output', error), false);
  process.exit(1);
});
// Where standard error cannot be written, there is nowhere to say so, and the result is still wanted.
process.stderr.on('error', () => {});

try {
  if (process.argv.slice(2).every((word) => word === '--json')) await (await import('./app.ts')).openApp(asJson);
  else await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    // Where Commander answers with the help, its message is only a placeholder.
    const message = error.code === 'commander.help' ? 'Name one of the commands that --help lists.' : error.message;
    if (asJson && error.exitCode !== 0)
      process.stdout.write(`${JSON.stringify({ error: { code: 'bad-option', message } })}\n`);
  } else {
    printFailure(toFailure(error), asJson);
    process.exitCode = 1;
  }
}
