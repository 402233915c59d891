// Whether a condition can hold. Each "no" is certain; what cannot be told is a "yes".
import type { Comparison, Literal, Outline } from '../conditions/condition-outline.js';
import type { Known } from './variables.js';

/** The schemas that a field's value satisfies. */
export type Knowledge = (path: readonly string[]) => readonly Known[];
type Claim = { test: Comparison; holds: boolean };
type Goal = readonly [Outline, boolean];

const MOST_STEPS = 500;
const BOUNDS = { minimum: '>=', maximum: '<=', exclusiveMinimum: '>', exclusiveMaximum: '<' } as const;

/** Whether some call makes each outline come out as its goal says. */
export function isSatisfiable(goals: readonly Goal[], knowledge: Knowledge): boolean {
  let steps = 0;
  function search([goal, ...rest]: readonly Goal[], claims: readonly Claim[]): boolean {
    if (goal === undefined || ++steps > MOST_STEPS) return true;
    const [outline, holds] = goal;
    switch (outline.kind) {
      case 'constant':
        return outline.value === holds && search(rest, claims);
      case 'not':
        return search([[outline.part, !holds], ...rest], claims);
      case 'all':
      case 'any': {
        const parts = outline.parts.map((part): Goal => [part, holds]);
        const needsEach = (outline.kind === 'all') === holds;
        return needsEach ? search([...parts, ...rest], claims) : parts.some((part) => search([part, ...rest], claims));
      }
      case 'field':
        return search(
          [[{ kind: 'compare', path: outline.path, operator: '==', values: [holds] }, true], ...rest],
          claims,
        );
      case 'compare': {
        const all = [...claims, { test: outline, holds }];
        const related = all.filter(({ test }) => test.path.join('\0') === outline.path.join('\0'));
        return canAllHold(related, knowledge(outline.path)) && search(rest, all);
      }
      default:
        return search(rest, claims);
    }
  }
  return search(goals, []);
}

function canAllHold(claims: readonly Claim[], schemas: readonly Known[]): boolean {
  const members = claims.filter(({ test }) => test.operator === 'holds');
  const isBarred = ({ test: { values }, holds }: Claim): boolean =>
    holds &&
    (members.some((other) => !other.holds && other.test.values[0] === values[0]) ||
      schemas.some(({ type, items }) => type === 'array' && items?.enum?.includes(values[0]) === false));
  if (members.some(isBarred)) return false;

  const tests = claims.filter(({ test }) => test.operator !== 'holds');
  const fits = (value: unknown): boolean =>
    schemas.every((schema) => satisfies(value, schema)) &&
    tests.every(({ test, holds }) => (outcome(value, test) ?? holds) === holds);
  const listed = tests.find(({ test, holds }) => holds && test.operator === '==')?.test.values;
  const choices = listed ?? schemas.find((schema) => schema.enum)?.enum;
  if (choices !== undefined) return choices.some(fits);

  // Only a number can be ordered against a number, and between two neighbouring bounds all numbers fare alike.
  const isNumeric = tests.some(({ test }) => test.operator !== '==' && typeof test.values[0] === 'number');
  if (!isNumeric || !schemas.every((schema) => hasType(0, schema))) return true;
  const bounds = [...tests.flatMap(({ test }) => test.values), ...schemas.flatMap((schema) => boundsOf(schema).flat())];
  const points = bounds.filter((bound) => typeof bound === 'number').sort((a, b) => a - b);
  const between = points.map((point, index) => point / 2 + (points[index + 1] ?? Number.MAX_VALUE) / 2);
  return [-Number.MAX_VALUE, ...points, ...between].some(fits);
}

/** Undefined where CEL would fail, or order texts. */
function outcome(value: unknown, { operator, values }: Pick<Comparison, 'operator' | 'values'>): boolean | undefined {
  if (operator === '==') return values.includes(value as Literal);
  const [bound] = values;
  if (typeof value !== 'number' || typeof bound !== 'number') return undefined;
  if (value === bound) return operator.endsWith('=');
  return operator.startsWith('<') === value < bound;
}

function satisfies(value: unknown, schema: Known): boolean {
  if (!hasType(value, schema) || schema.enum?.includes(value) === false) return false;
  return boundsOf(schema).every(([operator, bound]) => outcome(value, { operator, values: [bound] }) ?? true);
}

function boundsOf(schema: Record<string, unknown>): [Comparison['operator'], number][] {
  return Object.entries(BOUNDS).flatMap(([key, operator]) => {
    const bound = schema[key];
    return typeof bound === 'number' ? [[operator, bound]] : [];
  });
}

export function hasType(value: unknown, { type }: Known): boolean {
  if (type === undefined || typeof value === 'object') return true;
  return [type].flat().some((name) => (name === 'integer' ? 'number' : name) === typeof value);
}
