// What the page reads of the service's answers. openapi.yaml has them in full.
export type Decision = 'allow' | 'deny' | 'escalate';

export interface Me {
  id: string;
  tenant?: string;
  roles: string[];
  delegated: boolean;
  time: string;
}

export interface Approval {
  id: string;
  status: 'pending' | 'approved' | 'rejected' | 'expired' | 'used';
  created_at: string;
  expires_at: string;
  decision_id: string;
  principal: { id: string; issuer: string; email?: string; tenant?: string; agent?: string; roles: string[] };
  tool: string;
  effect: string;
  risk?: string;
  arguments?: object;
  arguments_sha256: string;
  context: object;
  session_id: string;
  workflow?: string;
  reasons: { reason: string; rule?: string; message: string }[];
  approvers: string[][];
  quorum: number;
  max_extension_seconds: number;
  answers: { by: string; answer: 'approve' | 'reject'; comment?: string; extend_seconds?: number; time: string }[];
  can_answer: boolean;
  cannot_answer_because?: string;
}

export interface ApprovalList {
  approvals: Approval[];
  truncated: boolean;
}

export interface KillSwitch {
  id: string;
  scope: string;
  target?: string;
  reason: string;
  source: 'operator' | 'policy';
  author?: string;
  created_at?: string;
  expires_at?: string;
}

export interface Activity {
  cursor: string;
  decisions: {
    decision_id: string;
    time: string;
    instance: string;
    decision: Decision;
    reason: string;
    rule?: string;
    message: string;
    tool: string;
    principal: string;
    agent?: string;
  }[];
  series: ({ time: string } & Record<Decision, number>)[];
  bucket_seconds: number;
  top_denied_tools: { name: string; count: number }[];
  top_denied_principals: { name: string; count: number }[];
  instances: string[];
}

export interface Policy {
  revision: string;
  versions: string[];
  files: string[];
  error?: string;
  entries: { pattern: string; location: string; definition: unknown }[];
  tools: { name: string; effect: string; risk?: string; connectors: string[]; granted: boolean; entries: number[] }[];
  agents: { name: string; location: string; definition: unknown }[];
}

export interface Explanation {
  decision: Decision;
  reason: string;
  message: string;
  rule?: string;
  policy_revision: string;
  checks?: {
    name: string;
    outcome: string;
    findings: { reason: string; message: string; rule?: string; location?: string }[];
    sources: { location: string; text: string }[];
  }[];
}
