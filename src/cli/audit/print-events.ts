// Events as they come, at the pace of whoever reads them.
import type { FoundEvent } from '../../audit/query/found-event.js';
import type { Batch } from '../../audit/query/scan.js';
import { ownField } from '../../base/json/json.js';
import { printable } from '../../base/text/printable.js';
import { quote, shorten } from '../../base/text/shorten.js';
import type { Format } from '../print.js';

const LONGEST_TEXT = 1000;
const SHOWN = [
  'decision',
  'valid',
  'status',
  'tool',
  'principal.id',
  'principal.agent',
  'reason',
  'rule',
  'kill_switch.scope',
  'kill_switch.target',
  'kill_switch.reason',
  'action',
  'mode',
  'cause',
  'count',
  'source_ip',
  'approval_id',
  'decision_id',
  'session_id',
  'source',
].map((field) => ({ path: field.split('.'), label: field.replace(/\.id$/, '').replace(/^\w+\./, '') }));

/** Stops when the batches do, or when the reader has left, as `head` does. */
export async function printEvents(batches: AsyncIterable<Batch>, format: Format): Promise<void> {
  let printed = 0;
  for await (const { events, unreadable, merged = false } of batches) {
    if (unreadable > 0) {
      console.error(`toolgate: ${unreadable} missing or damaged events were passed over. Run "toolgate audit verify".`);
    }
    let text = '';
    for (const event of events) {
      if (format === 'json') text += `${printed === 0 ? '[' : ','}\n  ${event.text}`;
      else text += `${format === 'text' ? summaryOf(event, merged) : event.text}\n`;
      printed++;
    }
    if (text !== '' && !(await write(text))) return;
  }
  if (format === 'json') await write(printed === 0 ? '[]\n' : '\n]\n');
  else if (format === 'text' && printed === 0) console.error('No events match.');
}

function write(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

function summaryOf({ seq, fields }: FoundEvent, merged: boolean): string {
  const shown = SHOWN.flatMap(({ path, label }) => {
    const value = path.reduce<unknown>(ownField, fields);
    return value === undefined ? [] : `${label}=${word(value)}`;
  });
  const { type, policy_revision: revision, dry_run: dryRun } = fields;
  if (dryRun) shown.push('dry_run=true');
  if (revision !== undefined && type !== 'decision') shown.push(`policy_revision=${word(revision)}`);
  if (merged) shown.push(`instance=${word(fields.instance)}`);
  for (const name of ['message', 'content', 'arguments'] as const) {
    if (fields[name] !== undefined)
      shown.push(`${name}=${printable(shorten(JSON.stringify(fields[name]), LONGEST_TEXT))}`);
  }
  return [word(fields.time), seq, word(type), ...shown].join(' ');
}

/** Quoted unless plain, so that a tool's name cannot pose as further fields. */
function word(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return '-';
  return /^[\w.:/@*+-]{1,120}$/.test(value) ? value : printable(quote(value, 120));
}
