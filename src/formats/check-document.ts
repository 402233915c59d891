import { Ajv, type ValidateFunction } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { parseDuration } from './duration.js';
import type { Problem } from './problem.js';
import { describeFaults } from './schema-faults.js';
import {
  branchesOf,
  intendedBranch,
  isMapping,
  listedValues,
  type Shape,
  shapeOfKey,
  shapePattern,
  takesTypeOf,
} from './schema-shape.js';
import type { Path, YamlDocument } from './yaml.js';

export type Checked<T> = { value: T; problems: [] } | { value?: undefined; problems: Problem[] };

/** Checks documents against one of our own schemas (with no `$ref`), and lists every error in plain words. */
export function documentChecker<T>(schema: object): (document: YamlDocument) => Checked<T> {
  let validate: ValidateFunction<T> | undefined;
  return (document) => {
    validate ??= compile<T>(schema);
    const value = asWanted(document, document.value, schema, []);
    if (validate(value)) return { value, problems: [] };
    const problems = describeFaults(validate.errors ?? [], value).map(({ path, message }) =>
      document.problem(path, message),
    );
    return { problems: problems.sort((a, b) => a.line - b.line || a.column - b.column) };
  };
}

function compile<T>(schema: object): ValidateFunction<T> {
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    ownProperties: true,
    strict: false,
    strictNumbers: true,
    validateSchema: false,
    formats: { ...fullFormats, duration: (text: string) => parseDuration(text) !== undefined },
    code: {
      optimize: false,
      regExp: Object.assign((pattern: string) => shapePattern(pattern), { code: 'shapePattern' }),
    },
  });
  return ajv.compile<T>(schema);
}

/** A copy of `value` whose unquoted scalars are read as the type that the schema wants in their place. */
function asWanted(document: YamlDocument, value: unknown, shape: Shape | boolean | undefined, path: Path): unknown {
  if (typeof shape !== 'object' || value === null) return value;
  if (shape.allOf !== undefined) {
    const parts = [{ ...shape, allOf: undefined }, ...shape.allOf];
    return parts.reduce<unknown>((read, part) => asWanted(document, read, part, path), value);
  }
  if (typeof value !== 'object') return scalarAsWanted(document, value, branchesOf(shape), path);
  if (shape.anyOf !== undefined) {
    const own = asWanted(document, value, { ...shape, anyOf: undefined }, path);
    return asWanted(document, own, intendedBranch(shape, own), path);
  }
  if (Array.isArray(value)) return value.map((item, index) => asWanted(document, item, shape.items, [...path, index]));
  if (!isMapping(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, asWanted(document, item, shapeOfKey(shape, key), [...path, key])]),
  );
}

function scalarAsWanted(document: YamlDocument, value: unknown, branches: Shape[], path: Path): unknown {
  const takes = (candidate: unknown): boolean =>
    branches.some((branch) => takesTypeOf(branch, candidate) && (listedValues(branch)?.includes(candidate) ?? true));
  const text = takes(value) ? undefined : document.plainText?.(path);
  if (text === undefined) return value;
  if (/^(y|yes|on)$/i.test(text) && takes(true)) return true;
  if (/^(n|no|off)$/i.test(text) && takes(false)) return false;
  return takes(text) ? text : value;
}
