// The options of `validate`. Its code is loaded only when it runs.
import type { Command } from 'commander';
import { formatOption } from '../options.js';

export function addValidateCommand(program: Command): void {
  program
    .command('validate')
    .description('check policies, and exit 1 on an error')
    .argument('<path...>', 'files or folders, which together make one policy')
    .option('--strict', 'exit 1 on a warning too')
    .addOption(formatOption())
    .action(async (paths, options) => (await import('./validate-run.js')).validate(paths, options));
}
