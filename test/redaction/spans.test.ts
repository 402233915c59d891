import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Spans } from '../../src/redaction/spans.js';

type Span = [start: number, end: number, detector: number];

function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const [start, end, detector] of spans.toSorted((a, b) => a[0] - b[0] || b[1] - a[1])) {
    const last = result.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end, detector]);
  }
  return result;
}

it('gives what sorting and merging would, in whatever order the findings come', () => {
  const finding = fc.tuple(fc.nat(60), fc.integer({ min: 1, max: 8 }));
  const spans = new Spans();
  fc.assert(
    fc.property(fc.array(fc.array(finding), { maxLength: 4 }), (detectors) => {
      let expected: Span[] = [];
      spans.clear();
      for (const [detector, findings] of detectors.entries()) {
        const own = findings.map(([start, length]): Span => [start, start + length, detector]);
        for (const span of own) spans.add(...span);
        expect(spans.endDetector()).toBe(merged(own).length);
        expected = merged([...expected, ...merged(own)]);
      }
      const found = Array.from({ length: spans.count }, (_, n) => [spans.start(n), spans.end(n), spans.detector(n)]);
      expect(found).toEqual(expected);
    }),
    { seed: 1, numRuns: 500 },
  );
});
