import { formatProblem } from '../../formats/problem.js';
import { loadPolicy } from '../../gate/load-policy.js';

export async function validate(paths: string[]): Promise<void> {
  const { warnings, sources, entries, revision } = await loadPolicy(paths);
  for (const warning of warnings) console.log(formatProblem(warning));
  console.log(`Valid: ${entries.length} entries in ${sources.length} file(s), revision ${revision}.`);
}
