// What results may hold, who may see them, and what the log keeps.
import { celList } from '../cel-text.js';
import type { ToolTranslation } from '../translation.js';
import { CLASSIFICATIONS, type Permissions } from './definition.js';

const KINDS = new Map([
  ['password', ['secret']],
  ['api_key', ['secret']],
  ['credentials', ['secret', 'private_key']],
  ['pii', ['ssn', 'email', 'phone']],
  ['financial_data', ['credit_card', 'iban']],
]);

/** Any other kind must be the name of a detector, or the policy does not load. */
export function detectorsFor(kind: string): string[] {
  return KINDS.get(kind) ?? [kind];
}

export function addDataPolicy({ data_policy = {} }: Permissions, { add, site }: ToolTranslation): void {
  const { input_classification = 'public', output_classification: output = 'public', redaction } = data_policy;
  const prohibited = data_policy.prohibited_in_output ?? [];
  const here = site.at('data_policy');
  for (const [index, kind] of prohibited.entries()) {
    add(['data_policy', 'prohibited_in_output', index], { output: { redact: detectorsFor(kind) } });
  }
  if (prohibited.length > 0 && redaction !== 'auto') {
    here.at('redaction').warn('what prohibited_in_output names is always redacted, as with redaction: auto');
  }
  if (input_classification !== 'public') {
    here.at('input_classification').warn('input_classification is only a label, and has no effect');
  }
  if (output === 'public') return;
  const id = 'output_classification';
  const enough = CLASSIFICATIONS.slice(CLASSIFICATIONS.indexOf(output));
  const clearance = 'context.max_output_classification';
  const when = `has(${clearance}) && !(${clearance} in ${celList(enough)})`;
  const message = `This tool's output is ${output}, so ${clearance} must be one of: ${enough.join(', ')}.`;
  add(['data_policy', id], { rules: [{ id, when, then: 'deny', message }] });
}

export function addAudit({ audit = {} }: Permissions, { add, site }: ToolTranslation): void {
  if (audit.include_parameters === false || audit.log_level === 'minimal') {
    add(['audit'], { audit: { arguments: 'hash' } });
  } else if (audit.log_level === 'full') add(['audit', 'log_level'], { audit: { arguments: 'full' } });
  if (audit.retention_days !== undefined) {
    site.at('audit', 'retention_days').warn('retention_days has no effect: the audit log is kept as a whole');
  }
}
