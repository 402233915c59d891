import type { Location } from '../../base/problem.js';
import { compileExpression, type Expression } from '../conditions/condition.js';
import type { RuleDocument } from '../document/entry-document.js';
import type { Site } from '../document/site.js';
import type { Consequence } from '../vocabulary.js';

export const VARIABLES = ['args', 'principal', 'context', 'session', 'evidence', 'tool', 'workflow', 'now'] as const;
export type Variable = (typeof VARIABLES)[number];

export interface Rule {
  id: string;
  when: Expression;
  then: Consequence;
  message?: string;
  shadow?: boolean;
  location: Location;
}

export function compileRules(documents: readonly RuleDocument[], site: Site): Rule[] {
  return documents.flatMap((rule, index) => {
    const here = site.at(index);
    if (documents.findIndex(({ id }) => id === rule.id) < index) {
      here.at('id').error(`another rule of this entry has the id "${rule.id}"`);
    }
    const when = here.at('when').attempt(() => compileExpression(rule.when, VARIABLES));
    // Named one by one, since V8 gives a shape of its own to each copy that gains a field.
    const { id, then, message, shadow } = rule;
    return when ? [{ id, when, then, message, shadow, location: here.location() }] : [];
  });
}
