// The options of `audit tail` and `audit query`. Their code is loaded only when they run.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { FILTER_NAMES, FILTERS } from '../../audit/query/filter.js';
import { formatOption, positive, urlOption, withDataDir } from '../options.js';

export function addAuditReadCommands(audit: Command): void {
  const load = () => import('../audit/read-commands.js');
  withFilters(
    audit
      .command('tail')
      .description('print the latest events, oldest first')
      .option('-n, --lines <count>', 'how many', count, 10)
      .option('-f, --follow', 'go on with new events as they are written'),
  ).action(async (folder, options) => (await load()).auditTail(folder, options));
  withFilters(
    audit
      .command('query')
      .description('print the events that match every filter')
      .addOption(new Option('--replicas <which>', "search every replica's log, through the service").choices(['all']))
      .option('--limit <count>', 'stop after this many', positive)
      .addOption(new Option('--order <order>', 'which come first').choices(['oldest', 'newest']).default('oldest')),
  ).action(async (folder, options) => (await load()).auditQuery(folder, options));
}

function withFilters(command: Command): Command {
  withDataDir(command)
    .argument('[folder]', "an audit folder; if absent, the service at --url, else the data directory's")
    .addOption(urlOption('read from this replica, as a toolgate:auditor (TOOLGATE_URL)').argParser(oneUrl))
    .option('--token <jwt>', 'your JWT (TOOLGATE_TOKEN, which other users of the machine cannot see)')
    .addOption(formatOption())
    .optionsGroup('Filters:');
  for (const name of FILTER_NAMES) {
    command.option(`--${name.replace('_', '-')} <value>`, FILTERS[name], (text: string, earlier?: string) => {
      if (earlier !== undefined) throw new InvalidArgumentError('Give each filter once.');
      return text;
    });
  }
  return command;
}

/** The last one counts, as scripts may expect, but its events must not be taken for those of all. */
function oneUrl(url: string, earlier?: string): string {
  if (earlier !== undefined) {
    console.error('toolgate: only the last --url is read. To search every replica, use "audit query --replicas all".');
  }
  return url;
}

function count(text: string): number {
  return text === '0' ? 0 : positive(text);
}
