#!/usr/bin/env node
import { printable } from '../formats/printable.js';
import { buildProgram } from './program.js';

// A reader such as `head` that has seen enough is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await buildProgram().parseAsync();
} catch (error) {
  const { name, message } = error as Error;
  const text = message.split('\n').map(printable).join('\n');
  // Problems begin with file:line:column, which editors look for at the start of a line.
  console.error(name === 'ProblemsError' ? text : `toolgate: ${text}`);
  process.exitCode = 1;
}
