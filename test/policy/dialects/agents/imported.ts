import { expect } from 'vitest';
import { importAgentSettings } from '../../../../src/policy/dialects/agents/import-agent-settings.js';
import { ALICE, testGate } from '../../../support/gate.js';

/** Imports files, given by name as text or as objects, and decides calls with the result. */
export function imported(files: Record<string, string | object>, { root = undefined, beside = [] } = {}) {
  const sources = Object.entries(files).map(([file, content]) => ({
    file,
    text: typeof content === 'string' ? content : JSON.stringify(content, null, 2),
  }));
  const { document, problems } = importAgentSettings(sources, { roles: ['dev'], root });
  const said = (severity) =>
    problems.filter((each) => each.severity === severity).map(({ line, message }) => `${line}: ${message}`);
  let gate: ReturnType<typeof testGate> | undefined;
  return {
    document,
    errors: said('error'),
    warnings: said('warning'),
    async decide(
      tool: string,
      args = {},
      { agent = undefined, cwd = '/app', dryRun = true, roles = ALICE.roles } = {},
    ) {
      expect(said('error')).toEqual([]);
      gate ??= testGate([document, ...beside]);
      const answer = await gate.ask(tool, args, { as: { ...ALICE, roles, azp: agent }, context: { cwd }, dryRun });
      expect(answer.reason, answer.message).not.toBe('rule_error');
      return answer.decision;
    },
  };
}
