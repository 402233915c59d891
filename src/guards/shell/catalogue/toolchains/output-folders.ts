import type { Usage } from '../format.js';

const GENERATED = 'dist build out coverage site _site storybook-static test-results target'.split(' ');

/**
 * Options that name a folder which the program empties first. That loses work, unless the folder has a usual name for
 * generated files.
 */
export function emptiedFolder(spellings: string): Record<string, Usage> {
  const usual = spellings
    .split(' ')
    .flatMap((option) => GENERATED.map((name) => `${option}=${name} ${option}=./${name}`));
  return { [spellings]: '<delete> recursive', [usual.join(' ')]: '<write>' };
}
