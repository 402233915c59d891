import { describe, expect, it } from 'vitest';
import { agentFormatOf } from '../../../../src/policy/dialects/agents/import-agent-settings.js';
import { imported } from './imported.js';

const agent = (matter) =>
  imported(
    { 'agents/review.md': `---\n${matter}\n---\nReview the change.\n` },
    { beside: [{ tools: { '*': { roles: ['dev'] } } }] },
  );
const as = { agent: 'review' };

describe("an agent's front matter", () => {
  it.each(['Read, Grep, mcp__wiki', 'Read Grep mcp__wiki', '[Read, Grep, mcp__wiki]'])(
    'reads the tools %s, and grants nothing',
    (tools) => {
      expect(agent(`name: checker\ndescription: Use it: often\ntools: ${tools}`).document).toEqual({
        toolgate: 1,
        agents: { checker: { tools: ['Read', 'Grep', 'mcp__wiki__*'] } },
      });
    },
  );

  it('denies disallowedTools with the tools that they cover', async () => {
    const { decide, warnings } = agent('disallowedTools: Edit, Bash(rm *)');
    expect([
      await decide('Write', {}, as),
      await decide('Monitor', {}, as),
      await decide('Read', {}, as),
      await decide('Write'),
    ]).toEqual(['deny', 'deny', 'allow', 'allow']);
    expect(warnings).toEqual([expect.stringMatching(/^2: .*denies all of Bash/)]);
  });

  it('grants only the named part of Bash and Agent', async () => {
    const { decide } = agent('tools: Bash(git diff:*), Agent(a, b)');
    expect([
      await decide('Bash', { command: 'git diff x' }, as),
      await decide('Bash', { command: 'git diff $(make)' }, as),
    ]).toEqual(['allow', 'deny']);
    expect([
      await decide('Agent', { subagent_type: 'b' }, as),
      await decide('Agent', { subagent_type: 'c' }, as),
    ]).toEqual(['allow', 'deny']);
  });

  it("reads OpenCode's tools and permission, under the file's name", async () => {
    const { decide, document } = agent(
      'tools:\n  webfetch: false\npermission:\n  bash: ask\n  edit:\n    "*": deny\n    "docs/*": allow',
    );
    const write = (filePath) => decide('write', { filePath }, as);
    expect([await decide('webfetch', {}, as), await decide('bash', {}, as)]).toEqual(['deny', 'escalate']);
    expect([await write('/app/docs/a'), await write('/app/docs/../a'), await write('/app/a')]).toEqual([
      'allow',
      'deny',
      'deny',
    ]);
    expect(document.tools.bash).toEqual({ approval: { self: true } });
  });

  it.each([
    'disallowed-tools: Bash',
    'allowed-tools: Read',
    'tools: [[Read]]',
    'tools:',
    'tools: Read\npermission: deny',
    'name: "*"\ntools: Read',
    'permissions: {bash: deny}',
  ])('refuses %j', (matter) => {
    expect(agent(matter).errors).toHaveLength(1);
  });

  it('takes __proto__ for a name', () => {
    expect(Object.keys(agent('name: __proto__\ntools: Read').document.agents)).toEqual(['__proto__']);
  });

  it('refuses a file without front matter', () => {
    expect(imported({ 'a.md': '# Notes' }).errors).toEqual([expect.stringContaining('---')]);
  });
});

it.each([
  ['a.json', '{"permissions": {"allow": []}}', 'claude-code'],
  ['.claude/settings.json', '{}', 'claude-code'],
  ['opencode.json', '```json\n{}\n```', 'opencode'],
  ['a.jsonc', '// mine\n{"permission": "ask",}', 'opencode'],
  ['a.json', '{"agent": {"a": {"tools": {}}}}', 'opencode'],
  ['a.md', '---\ntools: Read\n---', 'agent-markdown'],
  ['settings.json', '{"toolgate": 1}', undefined],
  ['a.yaml', '---\ntools: {}\n---\ntools: {}', undefined],
])('tells the format of %s holding %j', (file, text, wanted) => {
  expect(agentFormatOf({ file, text })).toBe(wanted);
});
