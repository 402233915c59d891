import { readFileSync } from 'node:fs';
import { load } from 'js-yaml';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../src/formats/package-root.js';
import { testGate } from '../support/gate.js';

describe.each(['read-only', 'workspace-write', 'workspace-write-network'])('the %s preset', (name) => {
  const read = (file) => load(readFileSync(packagePath(`policies/coding-${name}/${file}`), 'utf8'));
  const { principal, context, tests } = read('policy.test.yaml');
  const { ask } = testGate(read('policy.yaml'));
  it.each(tests)('$name: $expect', async (test) => {
    const { decision, message } = await ask(test.tool, test.arguments, { as: principal, context });
    expect(decision, message).toBe(test.expect);
  });
});
