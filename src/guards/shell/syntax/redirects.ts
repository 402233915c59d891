// Judges what a redirect writes to or reads from.

import { posix } from 'node:path';
import type { Redirect } from 'unbash';
import { quote } from '../../../base/text/shorten.js';
import type { Access } from '../../path/folder-offers.js';
import { workspaceOf } from '../../path/locate.js';
import type { EffectRules } from '../effects/effect-rules.js';
import { judgeFile } from '../file-arguments.js';
import type { Inspection } from '../inspection.js';
import { type Argument, hasHole, isKnown, spellings, withText } from './argument.js';
import { expandWord, PIPE_FILE } from './expand-word.js';
import { inFolder, isAbsolute } from './folders.js';

const FREE_OUTPUT = /^\/dev\/(?:null|stdout|stderr|fd\/[12])$/;
const FREE_INPUT = /^\/dev\/(?:null|zero|u?random|stdin|fd\/0)$/;

/** `bare` when no program stands beside it, as in `$(< file)`. */
export function judgeRedirect(inspection: Inspection, redirect: Redirect, bare: boolean): void {
  const { operator, descriptor, target } = redirect;
  if (target === undefined) {
    inspection.notUnderstood(operator, 'has no target');
    return;
  }
  if (isUsualOutput(operator, target.text)) return;
  const from = descriptor?.type === 'FileDescriptor' ? descriptor.value : operator.startsWith('<') ? 0 : 1;
  // A file that was opened for reading on 1 or 2 can be opened again, for writing, as /dev/stdout.
  const isOutput = from === 1 || from === 2;
  for (const file of expandWord(inspection, target).flatMap(spellings)) {
    if ((operator === '>&' || operator === '<&') && /^(?:\d+-?|-)$/.test(file.text)) {
      if (isOutput && !/^[12-]-?$/.test(file.text))
        inspection.notGranted(operator + file.text, 'writes to an unknown file');
      continue;
    }
    const writes = isOutput || (operator !== '<' && operator !== '<&');
    const isPipe = file.text === PIPE_FILE && target.parts?.[0]?.type === 'ProcessSubstitution';
    if (!isPipe && !(writes ? FREE_OUTPUT : FREE_INPUT).test(file.text))
      judgeTarget(inspection, withoutDevice(inspection, file), writes, bare);
  }
}

/** On Windows `nul` discards what is written, but Git Bash makes a file of that name. So it is judged as a plain file. */
function withoutDevice({ context }: Inspection, file: Argument): Argument {
  return /^nul$/i.test(file.text) && workspaceOf(context)?.windows ? withText(file, `${file.text}_`) : file;
}

/** `2>&1` and `>/dev/null`, which most lines with a redirect have. */
function isUsualOutput(operator: string, target: string): boolean {
  return operator === '>&' ? target === '1' || target === '2' : operator === '>' && target === '/dev/null';
}

function judgeTarget(inspection: Inspection, file: Argument, writes: boolean, bare: boolean): void {
  const { rules, folders } = inspection;
  if (hasHole(file)) {
    inspection.notUnderstood(file.source, 'is a redirect target that is known only at run time');
    return;
  }
  if (/^\/dev\/(?:tcp|udp)\//.test(posix.normalize(file.text)))
    inspection.notUnderstood(file.source, 'opens a network connection');
  if (rules.effects) {
    judgeByEffect(inspection, rules.effects, file, writes ? 'write' : 'read');
    return;
  }
  if (rules.paths) judgeFile(inspection, rules.paths, file, folders);
  if (!writes && (rules.paths || (!bare && staysInside(inspection, file)))) return;
  if (rules.redirects) judgeFile(inspection, rules.redirects, file, folders);
  else inspection.notGranted(file.source, `is ${writes ? 'written' : 'read'} by a redirect that is not granted`);
}

function judgeByEffect(inspection: Inspection, effects: EffectRules, file: Argument, access: Access): void {
  const { rules, folders } = inspection;
  const judges = [effects[access]?.named, access === 'write' ? rules.redirects : undefined].filter((judge) => !!judge);
  const outcome = effects.verdicts[access] ?? (judges.length > 0 ? 'allow' : rules.otherwise);
  const why = `${quote(file.source)} is ${access === 'write' ? 'written' : 'read'} by a redirect (${access})`;
  if (outcome !== 'allow') inspection.report({ outcome, why });
  for (const judge of judges) judgeFile(inspection, judge, file, folders);
}

function staysInside({ folders }: Inspection, file: Argument): boolean {
  const leaves = (path: string): boolean => isAbsolute(path) || path.split('/').includes('..');
  return isKnown(file) && folders?.every((folder) => !leaves(inFolder(folder, file.text))) === true;
}
