// What ActivityFeed.record costs, beside serialising the same event as the audit log does.
import { ActivityFeed } from '../../dist/gate/activity/activity-feed.js';
import { createMemoryStore } from '../../dist/store/embedded/memory-store.js';

const ROUNDS = 300_000;

function nanoseconds(entries, work) {
  const before = process.cpuUsage();
  for (let n = 0; n < ROUNDS; n++) work(entries[n % entries.length]);
  const { user, system } = process.cpuUsage(before);
  return Math.round(((user + system) * 1000) / ROUNDS);
}

for (const [name, decision, tools] of [
  ['allows', 'allow', 20],
  ['denies', 'deny', 20],
  ['invented tools', 'deny', 5000],
]) {
  const entries = Array.from({ length: 5000 }, (_, n) => ({
    type: 'decision',
    decision_id: `d${n}`,
    decision,
    reason: 'allowed',
    message: 'Allowed.',
    principal: { id: `user-${n % 50}` },
    tool: `tool_${n % tools}`,
    session_id: 'default',
  }));
  const feed = new ActivityFeed(createMemoryStore(), 'bench', console);
  const [record, serialise] = [
    nanoseconds(entries, (entry) => feed.record(entry)),
    nanoseconds(entries, JSON.stringify),
  ];
  console.log(`${name}: ${record} ns of CPU, ${(record / serialise).toFixed(2)} times JSON.stringify`);
  await feed.close();
}
