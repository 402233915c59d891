import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openAuditLog } from '../../src/audit/audit-log.js';

/** An audit directory that lasts for one test. */
export function logFixture() {
  const directory = mkdtempSync(join(tmpdir(), 'toolgate-audit-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const names = (ending = '.jsonl') =>
    readdirSync(directory)
      .filter((name) => name.endsWith(ending))
      .sort();
  const lines = () => names().flatMap((name) => readFileSync(join(directory, name), 'utf8').split('\n').slice(0, -1));
  const open = async () => {
    const audit = await openAuditLog({ directory, instance: 'replica-1', log });
    onTestFinished(() => audit.close());
    return audit;
  };
  return {
    directory,
    firstFile: join(directory, '0000000000000001.jsonl'),
    log,
    names,
    lines,
    open,
    events: () => lines().map((line) => JSON.parse(line)),
    /** One run of the service: opens the log, appends and closes. */
    async run(...entries) {
      const audit = await open();
      await Promise.all(entries.map((entry) => audit.append({ type: 'decision', ...entry })));
      await audit.close();
    },
  };
}
