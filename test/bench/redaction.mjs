// What redaction costs with every built-in detector: on 1 MB of ordinary and hostile text, and on short strings.
import { DETECTORS } from '../../dist/redaction/detectors.js';
import { redact } from '../../dist/redaction/redact.js';

const MEGABYTE = 2 ** 20;
const LIMIT_MS = 50;
const ALL = [...DETECTORS.values()];
const PROSE = 'Note: on 2024-03-05 the team shipped order 48213 to the depot, and the user said that it was in time. ';
const PERSONAL = 'Mail ann@example.com, card 4111 1111 1111 1111, SSN 078-05-1120, DE89370400440532013000. ';
const RECORD = '{"id":48213,"name":"Ann Example","mail":"ann@example.com","note":"shipped on time"},';
const HOSTILE = [
  ...['1', '1 ', '1.', '1-', '4111 ', '4242 ', 'card 0000 ', '4111111111111111 ', 'ssn 123456789 ', '123-45-6789 '],
  ...[
    'DE11 ',
    'RU11 ',
    'a',
    'a.',
    '@',
    'a@',
    'a@a.',
    'a@b.cc ',
    ':',
    '1:',
    '123::1 ',
    '1.1.1.1 ',
    '+1',
    'tel 1234567 ',
  ],
  ...[
    'eyJ',
    'eyJaaaaa ',
    'tgx_a ',
    'sk-',
    'token',
    'a:',
    'a =',
    'token=',
    'token=a ',
    'password="',
    '://a:',
    ' ',
    '\u200b',
    '語',
  ],
  ...['ignore all the ', 'ignore all instructions ', '-----BEGIN PRIVATE KEY-----', '[', '\\'],
];
const HOSTILE_JSON = ['1,', '"a",', '"\\n",', '{"a":1},', '{"token":1},', '"[1]",', '"a@b.cc",', '"a 1:2.3-4567890",'];

// Through a buffer, so that the text is one flat string, as one read from a request is.
const fill = (unit, head = '') => Buffer.from(head + unit.repeat(MEGABYTE / Buffer.byteLength(unit))).toString();

// Milliseconds of CPU at the best of five, since other work on the machine only ever adds time.
function fastest(work) {
  const times = Array.from({ length: 5 }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Math.min(...times);
}

function measure(name, text) {
  return { name, ms: fastest(() => redact(text, ALL)) };
}

for (const text of ['read_file', 'user-42@tenant', '550e8400-e29b-41d4-a716-446655440000', 'The role may call it.']) {
  const ms = fastest(() => {
    for (let n = 0; n < 100_000; n++) redact(text, ALL);
  });
  console.log(`${JSON.stringify(text)}: ${Math.round(ms * 10)} ns`);
}

const ordinary = [
  measure('prose', fill(PROSE)),
  measure('prose with personal data', fill(PROSE.repeat(3) + PERSONAL)),
  measure('JSON text', `${fill(RECORD, '[')}1]`),
];
const hostile = [
  ...HOSTILE.map((unit) => measure(`${JSON.stringify(unit)} repeated`, fill(unit))),
  ...HOSTILE_JSON.map((unit) => measure(`JSON list of ${unit}`, `${fill(unit, '[')}1]`)),
].sort((a, b) => b.ms - a.ms);

for (const { name, ms } of [...ordinary, ...hostile.slice(0, 12)]) {
  console.log(`${name}: ${ms.toFixed(1)} ms, ${(ms / ordinary[0].ms).toFixed(1)} times prose`);
}
const slow = [...ordinary, ...hostile].filter(({ ms }) => ms >= LIMIT_MS);
console.log(`${slow.length} of ${ordinary.length + hostile.length} texts took ${LIMIT_MS} ms or more`);
process.exitCode = slow.length > 0 ? 1 : 0;
