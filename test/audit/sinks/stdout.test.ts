import { PassThrough, Writable } from 'node:stream';
import { expect, it } from 'vitest';
import { createStdoutSink } from '../../../src/audit/sinks/stdout.js';
import { eventually, ship, writtenLog } from './written-log.js';

it('holds one batch while nobody reads, then writes every line once', async () => {
  const source = writtenLog(1200);
  const output = new PassThrough();
  let retries = 0;
  const timing = { attemptMs: 10, backOffMs: () => ++retries };
  const { shipper, caughtUp } = await ship(source, createStdoutSink(output), { timing });
  await eventually(() => expect(retries).toBeGreaterThan(2));
  expect(shipper.taken).toBe(0);
  expect(output.writableLength).toBe(source.lines.slice(0, 500).join('\n').length + 1);
  const chunks = [];
  output.on('data', (chunk) => chunks.push(chunk));
  await caughtUp();
  expect(chunks.join('')).toBe(`${source.lines.join('\n')}\n`);
});

it('takes nothing when the reader has gone', async () => {
  const output = new Writable({ write: (_chunk, _encoding, done) => done(new Error('EPIPE')) });
  const { shipper, causes } = await ship(writtenLog(1), createStdoutSink(output));
  await eventually(() => expect(causes()).toContain('EPIPE'));
  expect(shipper.taken).toBe(0);
});
