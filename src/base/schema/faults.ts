import type { ErrorObject } from 'ajv';
import { DURATION_HINT } from '../text/duration.js';
import { didYouMean, suggest } from '../text/suggest.js';
import { formatPath, type Path } from '../yaml/yaml.js';
import {
  branchesOf,
  intendedBranch,
  isMapping,
  listedValues,
  type Shape,
  tagsOf,
  takesTypeOf,
  typesOf,
} from './shape.js';

export interface Fault {
  path: Path;
  message: string;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping of keys to values',
};
const BOUNDS: Record<string, string> = { '>=': 'at least', '<=': 'at most', '>': 'above', '<': 'below' };

/** Puts Ajv's errors, made with `allErrors` and `verbose`, in plain words. */
export function describeFaults(errors: readonly ErrorObject[], root: unknown): Fault[] {
  const faults = withoutUnionNoise(errors).flatMap((error) => describe(error, pathOf(error.instancePath, root)) ?? []);
  return [...new Map(faults.map((fault) => [fault.message, fault])).values()];
}

/** Ajv lists the errors of every branch, then the union's own. Keep the intended branch's, or else the union's. */
function withoutUnionNoise(errors: readonly ErrorObject[]): ErrorObject[] {
  const kept: ErrorObject[] = [];
  for (const error of errors) {
    if (error.keyword !== 'anyOf') {
      kept.push(error);
      continue;
    }
    const isInside = (other: ErrorObject): boolean =>
      other.schemaPath.startsWith(`${error.schemaPath}/`) &&
      `${other.instancePath}/`.startsWith(`${error.instancePath}/`);
    const inside = kept.splice(kept.findLastIndex((other) => !isInside(other)) + 1);
    const union = error.parentSchema as Shape;
    const intended = intendedBranch(union, error.data);
    const index = union.anyOf?.findIndex((branch) => intended !== undefined && branchesOf(branch).includes(intended));
    const ofBranch = inside.filter((other) => other.schemaPath.startsWith(`${error.schemaPath}/${index}/`));
    for (const chosen of ofBranch.length > 0 ? ofBranch : [error]) kept.push(chosen);
  }
  return kept;
}

function describe(error: ErrorObject, path: Path): Fault | undefined {
  const { keyword, params, data } = error;
  const shape = error.parentSchema as Shape;
  if (error.propertyName !== undefined)
    return fault([...path, error.propertyName], `is not a valid name: it ${error.message}`);
  switch (keyword) {
    case 'if':
    case 'propertyNames':
      return undefined;
    case 'additionalProperties':
      return unknownKey(shape, data, path, params.additionalProperty);
    case 'required':
      return isMisspelt(shape, data, params.missingProperty)
        ? undefined
        : fault(path, `needs the key "${params.missingProperty}"`);
    case 'anyOf':
    case 'type':
    case 'enum':
    case 'const':
      return wrongValue(shape, data, path);
    case 'format':
      return fault(path, params.format === 'duration' ? wrongDuration(data) : `must be a valid ${params.format}`);
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return fault(path, `must be ${BOUNDS[params.comparison]} ${params.limit}`);
    case 'minLength':
    case 'minItems':
    case 'minProperties':
      if (params.limit === 1) return fault(path, 'must not be empty');
      break;
    case 'uniqueItems':
      return fault([...path, Math.max(params.i, params.j)], 'repeats an earlier item');
  }
  return fault(path, (error.message ?? 'is not valid').replace('NOT', 'not'));
}

function fault(path: Path, predicate: string): Fault {
  return { path, message: `${formatPath(path) || 'the document'} ${predicate}` };
}

function unknownKey(shape: Shape, parent: unknown, path: Path, key: string): Fault {
  const known = Object.keys(shape.properties ?? {});
  const patterns = Object.keys(shape.patternProperties ?? {}).map((pattern) => `names that match ${pattern}`);
  const isStrayText = isMapping(parent) && parent[key] === null && /[ .:]/.test(key);
  const hint = isStrayText
    ? '; inside { }, put text that holds a comma in quotes, and a space after each colon'
    : `; the keys here are: ${[...known, ...patterns].join(', ') || 'none'}`;
  const place = path.length > 0 ? ` in ${formatPath(path)}` : '';
  return { path: [...path, key], message: `unknown key "${key}"${place}${didYouMean(key, known) || hint}` };
}

/** A misspelt key is one mistake, so it is not also reported as missing. */
function isMisspelt(shape: Shape, parent: unknown, missing: string): boolean {
  if (shape.additionalProperties !== false || shape.patternProperties || !isMapping(parent)) return false;
  const known = Object.keys(shape.properties ?? {});
  return Object.keys(parent).some((key) => !known.includes(key) && suggest(key, known) === missing);
}

function wrongValue(shape: Shape, value: unknown, path: Path): Fault {
  const branches = branchesOf(shape);
  const tags = branches.flatMap((branch) => (takesTypeOf(branch, value) && tagsOf(branch)) || []);
  if (isMapping(value) && tags.length > 0) {
    if (value.type === undefined) return fault(path, `needs the key "type": ${either(tags.map(String))}`);
    return wrongValue({ enum: tags }, value.type, [...path, 'type']);
  }
  const wanted = either(branches.flatMap(wantedBy));
  if (value === null) return fault(path, `is empty; it must be ${wanted}`);
  const words = branches.flatMap((branch) => listedValues(branch) ?? []).map(String);
  if (typeof value !== 'string') return fault(path, `must be ${wanted}`);
  return fault(path, `must be ${wanted}${words.includes(value) ? ', without quotes' : didYouMean(value, words)}`);
}

function wantedBy(shape: Shape): string[] {
  if (shape.format === 'duration') return ['a duration such as 90s'];
  return listedValues(shape)?.map(String) ?? typesOf(shape)?.map((type) => TYPE_NAMES[type] ?? type) ?? [];
}

function wrongDuration(value: unknown): string {
  const isBare = /^[\d.]+$/.test(String(value));
  return `${isBare ? 'is ambiguous without a unit' : 'is not a duration'}; ${DURATION_HINT}`;
}

function either(choices: readonly string[]): string {
  const distinct = [...new Set(choices)];
  const last = distinct.pop() ?? 'something else';
  return distinct.length > 0 ? `${distinct.join(', ')} or ${last}` : last;
}

/** The path that a JSON Pointer names in `root`. */
export function pathOf(pointer: string, root: unknown): Path {
  let value = root;
  return pointer
    .split('/')
    .slice(1)
    .map((token) => {
      const step = Array.isArray(value) ? Number(token) : token.replaceAll('~1', '/').replaceAll('~0', '~');
      value = (value as Record<string | number, unknown> | undefined)?.[step];
      return step;
    });
}
