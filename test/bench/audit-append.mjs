// The cost of an audit event, beside that of writing the same entry as plain JSON. Run `npm run build` first.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { openAuditLog } from '../../dist/audit/audit-log.js';
import { entry } from './audit-entry.mjs';

const EVENTS = 96_000;

async function microsecondsOfCpu(events, work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / events;
}

function inGroups(size, writeGroup) {
  const group = Array(size).fill(entry);
  return microsecondsOfCpu(EVENTS, async () => {
    for (let done = 0; done < EVENTS; done += size) await writeGroup(group);
  });
}

const directory = mkdtempSync(join(tmpdir(), 'toolgate-bench-'));
const audit = await openAuditLog({ directory, instance: 'bench', log: console, keyFile: join(directory, 'key.pem') });
const plainFile = openSync(join(directory, 'plain'), 'a');
for (const size of [1, 8, 64]) {
  const chained = await inGroups(size, (group) => group.map((each) => audit.append(each)).at(-1));
  const plain = await inGroups(size, async (group) => {
    await endOfTurn();
    writeSync(plainFile, group.map((each) => `${JSON.stringify(each)}\n`).join(''));
  });
  console.log(`groups of ${size}: ${chained.toFixed(1)} µs an event, ${(chained / plain).toFixed(1)} times plain JSON`);
}
closeSync(plainFile);
await audit.close();
rmSync(directory, { recursive: true });
