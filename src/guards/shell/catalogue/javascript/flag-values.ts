import type { Programs, Usage } from '../format.js';

/**
 * Subcommands for a program whose parser (yargs, minimist, mri or nopt) takes `true` or `false` after a flag as its
 * value. That word would otherwise pass for the command or script, and hide the real one.
 */
export function flagValues(operands: Usage): Programs {
  return { 'true, false': `unknown ${operands}` };
}
