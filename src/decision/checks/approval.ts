import { quote } from '../../formats/shorten.js';
import { NO_OBJECTION, type Objection, type Question } from '../question.js';

export function checkApprovalRequired({ tool, call }: Question): readonly Objection[] {
  const entry = tool.entries.find(({ document }) => document.approval?.required);
  if (entry === undefined) return NO_OBJECTION;
  const message = `Every call of ${quote(call.tool)} needs an approval.`;
  return [{ then: 'escalate', reason: 'approval_required', message, location: entry.locate('approval') }];
}
