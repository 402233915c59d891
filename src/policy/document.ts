// A policy document as authors write it. `policies/toolgate.schema.json` is generated from this.
import Type from 'typebox';
import { AnyObject, Choice, Closed, Dictionary, Duration, Flag, Section, Text, Texts } from '../formats/schema.js';
import { GuardSettings } from '../guards/compile-guard.js';
import {
  ARGUMENT_LOGGING,
  CONSEQUENCES,
  DECISIONS,
  EFFECTS,
  LIMIT_SCOPES,
  RISKS,
  SWITCH_SCOPES,
} from './vocabulary.js';

const RuleDocument = Closed({
  id: Text('Names the rule in answers and audit events.', 128),
  when: Text('A CEL condition. If it cannot be evaluated, the call is denied.'),
  then: Choice(CONSEQUENCES, 'What happens when the condition holds.'),
  message: Type.Optional(Text('Shown to the model and the person.', 1000)),
});
export type RuleDocument = Type.Static<typeof RuleDocument>;

const LimitDocument = Section({
  id: Text('Names the limit in answers and audit events.', 128),
  calls: Type.Integer({ minimum: 0, maximum: 1e12, description: 'The most calls in one window.' }),
  window: Duration('The length of the sliding window. Only a limit per session may leave it out.'),
  per: Choice(LIMIT_SCOPES, 'Who shares the limit. Default: user.'),
});
export type LimitDocument = Type.Static<typeof LimitDocument>;

const RequireDocument = Section(
  {
    device_compliant: Flag('The token must say that the device is compliant.'),
    auth_methods: Texts('The token must list every one of these methods.'),
    context: Texts("Each of these keys must have a value in the call's context."),
  },
  { description: 'What the caller and the call must show.' },
);

const ApprovalDocument = Section(
  {
    required: Flag('Every call needs an approval.'),
    approvers: Type.Array(Text('A role.'), {
      minItems: 1,
      description: 'Any one of these roles. Default: toolgate:approver.',
    }),
    quorum: Type.Integer({
      minimum: 1,
      maximum: 20,
      description: 'How many different people must approve. Default: 1.',
    }),
    expires: Duration('How long there is to approve the call and repeat it. Default: 15m.'),
    self: Flag('The requester may approve. Default: false.'),
    max_extension: Duration('The longest that an approver may extend a yes over the session. Default: not at all.'),
  },
  { description: 'When a person must approve, and who may.' },
);

export type ApprovalDocument = Type.Static<typeof ApprovalDocument>;

const InputDocument = Section(
  { deny: Texts('Detectors whose findings deny the call.'), escalate: Texts('Detectors whose findings escalate it.') },
  { description: 'What the arguments may not hold.' },
);

const OutputDocument = Section(
  {
    redact: Texts('Detectors whose findings are hidden from the model.'),
    block: Texts('Detectors whose findings withhold the whole result.'),
  },
  { description: "How the tool's results are treated." },
);

const EntryDocument = Section({
  description: Text('What the tool does.'),
  risk: Choice(RISKS, 'Of several matching entries, the most severe counts.'),
  effect: Choice(EFFECTS, 'Of several matching entries, the most severe counts. Default: write.'),
  connector: Text('The system that the tool belongs to, for kill switches.'),
  roles: Texts('The caller needs any one of these; "*" is any verified caller. Without roles an entry grants nothing.'),
  require: RequireDocument,
  arguments: AnyObject('A JSON Schema that the arguments must satisfy.'),
  guards: Dictionary(GuardSettings, { description: 'By argument, such as path or files[].path.' }),
  rules: Type.Array(RuleDocument, { description: 'Conditions that deny, escalate or warn.' }),
  limits: Type.Array(LimitDocument, { description: 'Limits on a glob are shared by the tools that it matches.' }),
  approval: ApprovalDocument,
  input: InputDocument,
  output: OutputDocument,
  audit: Section({ arguments: Choice(ARGUMENT_LOGGING, 'How the arguments are logged. Default: redacted.') }),
});
export type EntryDocument = Type.Static<typeof EntryDocument>;

const ProfileDocument = Section({
  description: Text('What the agent is for.'),
  tools: Texts('The only tools that the agent may call, as names or globs.'),
  max_effect: Choice(EFFECTS, 'The most severe effect that the agent may have.'),
  permission: Dictionary(Choice(DECISIONS), { description: 'By tool name or glob. The most severe match counts.' }),
});
export type ProfileDocument = Type.Static<typeof ProfileDocument>;

const SwitchDocument = Closed({
  scope: Choice(SWITCH_SCOPES, 'What kind of thing is stopped.'),
  target: Type.Optional(Text('Which one. The scopes all and writes take none.', 512)),
  reason: Text('Shown to the callers that are stopped.', 1000),
});

export const PolicyDocument = Closed(
  {
    $schema: Type.Optional(Text('For editors.')),
    toolgate: Type.Literal(1, { description: 'The format version.' }),
    version: Type.Optional(Text("The author's label. The revision is a hash of the content.", 128)),
    kill_switches: Type.Optional(Type.Array(SwitchDocument, { description: 'On for as long as they stand here.' })),
    detectors: Type.Optional(Dictionary(Text('An RE2 pattern.'), { description: 'Detectors of your own, by name.' })),
    tools: Type.Optional(Dictionary(EntryDocument, { description: 'By tool name or glob. Every match applies.' })),
    agents: Type.Optional(
      Dictionary(ProfileDocument, { description: 'By agent name or glob. A profile only narrows.' }),
    ),
  },
  { $schema: 'http://json-schema.org/draft-07/schema#', title: 'Toolgate policy' },
);
export type PolicyDocument = Type.Static<typeof PolicyDocument>;
