// The shell guard: parses a Bash command line and judges every command that it would run.

import { quote } from '../../base/text/shorten.js';
import {
  type Guard,
  type GuardContext,
  type GuardResult,
  notUnderstood,
  prefixed,
  worse,
  wrongType,
} from '../guard.js';
import { workspaceOf } from '../path/locate.js';
import { Inspection, TooComplex } from './inspection.js';
import { judgeCommand } from './judge-command.js';
import { compileShellRules, type ShellGuardSettings, type ShellRules } from './patterns/shell-rules.js';
import { HOLE, literal } from './syntax/argument.js';
import { LONGEST, setAside } from './syntax/long-script.js';
import { judgeCalculatedVariables } from './syntax/variables.js';
import { judgeScript } from './syntax/walk-script.js';
import { readAs } from './syntax/windows-readings.js';

export { ShellGuardSettings } from './patterns/shell-rules.js';

export function compileShellGuard(settings: ShellGuardSettings): Guard {
  const rules = compileShellRules(settings);
  return (value, context) => {
    if (typeof value !== 'string') return wrongType('a string');
    let verdict = judgeLine(rules, value, context);
    const mayBeWindows = rules.effects !== undefined && workspaceOf(context)?.windows;
    if ((settings.syntax ?? (mayBeWindows ? 'any' : 'bash')) === 'bash') return verdict;
    const line = value.length > LONGEST ? setAside(value).source : value;
    for (const shell of ['PowerShell', 'cmd'] as const) {
      if (verdict.outcome === 'deny') break;
      const reading = line.length > LONGEST ? undefined : readAs(shell, line);
      verdict = worse(
        verdict,
        reading === undefined
          ? notUnderstood(rules, `${quote(value)} may mean something else to ${shell} than to Bash`)
          : prefixed(`as ${shell} reads it, `, judgeLine(rules, reading, context)),
      );
    }
    return verdict;
  };
}

function judgeLine(rules: ShellRules, line: string, context: GuardContext): GuardResult {
  const inspection = new Inspection(rules, context, Math.min(line.length, LONGEST), judgeScript, judgeCommand);
  // Shells drop a NUL, or stop at it.
  const hasNul = line.includes(HOLE);
  if (hasNul) inspection.notUnderstood(line, 'has a NUL character');
  try {
    judgeScript(inspection, literal(hasNul ? line.replaceAll(HOLE, '') : line), false);
    judgeCalculatedVariables(inspection);
  } catch (error) {
    inspection.notUnderstood(
      line,
      error instanceof TooComplex ? 'is too deeply nested or expands too far' : 'does not parse',
    );
  }
  return inspection.verdict;
}
