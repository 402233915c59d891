import type { Given, Usage } from '../format.js';

/** For programs that take further arguments from `@FILE`, where an option that writes or loads code cannot be seen. */
export function argumentFiles({ operands }: Given): Usage | undefined {
  return operands.some((word) => word.startsWith('@')) ? 'unknown <arg>...' : undefined;
}
