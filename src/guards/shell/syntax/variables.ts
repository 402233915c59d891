// Judges the setting of variables, and arithmetic, which runs any command that a variable's text hides.

import type { Inspection } from '../inspection.js';
import { type Argument, hasHole, setOf } from './argument.js';
import { without, withValue } from './known-values.js';
import {
  HOLDS_A_COMMAND,
  holdsSecret,
  isPrivate,
  LOADS_CODE,
  NAMES_CODE,
  READ_BY_PROGRAMS,
  STEERS_THE_SHELL,
} from './variable-names.js';

const NAME = /^[A-Za-z_]\w*$/;
const ALWAYS_A_NUMBER = setOf('RANDOM SRANDOM SECONDS LINENO EPOCHSECONDS UID EUID PPID');
const SET_BY_THE_SHELL = setOf('_ REPLY OPTARG MAPFILE OLDPWD DIRSTACK');
const MOST_NUMBERS = 64;

export interface Setting {
  name: string;
  value?: Argument;
  /** Other programs will see it. */
  exported?: boolean;
  isNumber?: boolean;
  /** As written, where the name is known only at run time. */
  source?: string;
}

export function judgeSetting(inspection: Inspection, { name, value, exported, isNumber, source }: Setting): void {
  const { rules } = inspection;
  if (!NAME.test(name)) {
    inspection.notUnderstood(source ?? name.replaceAll('\0', '$_'), 'is not the plain name of a variable');
    return;
  }
  // With another IFS, no unquoted value is what it seems.
  inspection.values = name === 'IFS' ? undefined : inspection.values && without(inspection.values, name);
  if (!isNumber) inspection.texts = (inspection.texts ?? new Set<string>()).add(name);
  if (rules.effects && value && !exported && holdsSecret(value))
    inspection.notUnderstood(value.source, 'copies a secret into a variable that could be printed');
  const holdsCommand = HOLDS_A_COMMAND.has(name);
  if (value && holdsCommand && !/^(?:|cat|true|:)$/.test(value.text)) {
    inspection.apart(inspection.folders, () => inspection.judgeScript(inspection, value, true));
  }
  const written = pathSetting(name, value);
  if (rules.variables.some((matches) => matches(name, value?.text) || (written && matches(written)))) return;
  if (STEERS_THE_SHELL.test(name)) inspection.notUnderstood(name, 'is a variable that changes how commands are read');
  else if (exported || !(isPrivate(name) || (rules.effects && !holdsCommand && !READ_BY_PROGRAMS.test(name)))) {
    const isPlain =
      !holdsCommand && !LOADS_CODE.test(name) && !(value && (!isSettled(value) || NAMES_CODE.test(value.text)));
    const pattern = isPlain ? name : written;
    inspection.notGranted(name, 'is a variable that is not granted', pattern ? [{ kind: 'variable', pattern }] : []);
  }
}

function isSettled(value: Argument): boolean {
  return !hasHole(value) || value.plain === true;
}

/** `PATH=~/bin:$PATH`, which can be granted with just that value. */
function pathSetting(name: string, value: Argument | undefined): string | undefined {
  if (name !== 'PATH' || value === undefined) return undefined;
  const text = value.source.replace(/^PATH=|"/g, '').replace(/\$\{(HOME|PATH)\}/g, '$$$1');
  return /^(?:[\w./~:@+-]|\$(?:HOME|PATH)\b)+$/.test(text) ? `PATH=${text}` : undefined;
}

/** Notes the value of a variable that was just set, from here to the end of the enclosing block. */
export function noteValue(inspection: Inspection, name: string, argument: Argument): void {
  const { values, script } = inspection;
  if (!values || SET_BY_THE_SHELL.has(name) || ALWAYS_A_NUMBER.has(name) || STEERS_THE_SHELL.test(name)) return;
  inspection.values = withValue(values, name, { argument, script: script.scope });
}

/** Notes that the variable holds a number, from here to the end of the enclosing block. */
export function noteNumber(inspection: Inspection, name: string): void {
  const { numbers } = inspection;
  if (SET_BY_THE_SHELL.has(name)) return;
  if (numbers.length < MOST_NUMBERS && !numbers.includes(name)) inspection.numbers = [...numbers, name];
}

/** Bash evaluates a variable's text as arithmetic too, and `a[$(command)]` in that text runs the command. */
export function judgeArithmetic(inspection: Inspection, expression: string): void {
  inspection.spend(expression.length);
  const counted = expression
    .replace(/\$\{#\w+(?:\[[@*]\])?\}|\$[#?$]/g, '0')
    .replace(/\$\(\(/g, '((')
    .replace(/^"(.*)"$/s, '$1');
  const first = /^[\s(]*([A-Za-z_]\w*)\s*=(?!=)/.exec(counted)?.[1];
  for (const [, term = '', assigned] of counted.matchAll(/([^\s()+*/%<>=!&|^~?:,-]+)(\s*=(?!=))?/g)) {
    if (/^\d[\w#]*$/.test(term)) continue;
    const name = term.replace(/^\$\{(\w+)\}$|^\$/, '$1');
    // It may count the variable up or down.
    inspection.values &&= without(inspection.values, name);
    if (assigned && NAME.test(term)) {
      judgeSetting(inspection, { name, isNumber: true });
    } else if (inspection.numbers.includes(name)) {
      inspection.calculated = (inspection.calculated ?? new Set<string>()).add(name);
    } else if (!ALWAYS_A_NUMBER.has(name)) {
      inspection.notUnderstood(expression, 'is arithmetic on text that is known only at run time');
      return;
    }
  }
  if (first) noteNumber(inspection, first);
}

/** A loop can carry a later assignment back to earlier arithmetic, so this is checked at the end. */
export function judgeCalculatedVariables(inspection: Inspection): void {
  for (const name of inspection.calculated ?? []) {
    if (inspection.texts?.has(name)) inspection.notUnderstood(name, 'is used in arithmetic but may hold text');
  }
}
