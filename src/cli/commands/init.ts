// The options of `toolgate init`. Its code is loaded only when it runs.
import type { Command } from 'commander';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('write a starter policy with its test; nothing is overwritten')
    .argument('[folder]', 'where to write them', 'policies')
    .action(async (folder) => (await import('../policy-tests/init-command.js')).init(folder));
}
