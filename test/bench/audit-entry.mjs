// A typical decision, for the audit benchmarks.
export const entry = {
  type: 'decision',
  decision_id: '0b1f6c1e-6f0c-4a52-9d0b-6f6f2f0f4c11',
  decision: 'allow',
  reason: 'allowed',
  principal: { id: 'alice', roles: ['teller'], agent: 'assistant', device_compliant: true },
  tool: 'transfer_funds',
  arguments: { account: 'ACC-1', to: 'ACC-2', amount: 150 },
  arguments_sha256: 'a'.repeat(64),
  policy_revision: 'b'.repeat(16),
};
