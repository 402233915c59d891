// Whose data a call reaches, and how much of it.
import { anyStated, celList } from '../cel-text.js';
import type { ToolTranslation } from '../translation.js';
import { BOUNDARIES, type Permissions } from './definition.js';
import { type Parameters, possible } from './parameters.js';

type Boundary = (typeof BOUNDARIES)[number];

function upTo(widest: Boundary): Boundary[] {
  return BOUNDARIES.slice(0, BOUNDARIES.indexOf(widest) + 1);
}

function argumentFields(parameters: Parameters, ...names: string[]): string[] {
  return possible(parameters, names).map((name) => `args.${name}`);
}

/** CEL: the call states a boundary that is wider, or unknown. */
export function boundaryOver(widest: Boundary, parameters: Parameters): string {
  return anyStated(
    ['context.data_boundary', ...argumentFields(parameters, 'data_boundary')],
    `!(value in ${celList(upTo(widest))})`,
  );
}

/** CEL: the call states more records, or no number. To many databases a limit of 0 or -1 means all of them. */
export function recordsOver(most: number, parameters: Parameters): string {
  const outside = (least: number): string => `type(value) != double || value < ${least} || value > ${most}`;
  const counts = anyStated(['context.record_count', ...argumentFields(parameters, 'record_count')], outside(0));
  const limits = argumentFields(parameters, 'limit', 'max_results');
  return limits.length === 0 ? counts : `${counts} || ${anyStated(limits, outside(1))}`;
}

export function addScope({ scope = {} }: Permissions, parameters: Parameters, { add }: ToolTranslation): void {
  const { data_boundary: widest = 'authenticated_user_only', max_records: most } = scope;
  const deny = (id: string, when: string, message: string): void =>
    add(['scope', id], { rules: [{ id, when, then: 'deny', message }] });
  deny(
    'data_boundary',
    boundaryOver(widest, parameters),
    `The call reaches too far: data_boundary, in the context or the arguments, may be ${upTo(widest).join(' or ')}.`,
  );
  if (!most) return;
  deny(
    'max_records',
    recordsOver(most, parameters),
    `Ask for fewer records: record_count, limit and max_results must each be ${most === 1 ? '1' : `a number from 1 to ${most}`}.`,
  );
}
