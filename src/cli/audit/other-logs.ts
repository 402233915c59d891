import { printable } from '../../base/text/printable.js';
import { laterWorkerFolders } from '../../server/workers/worker-settings.js';

/** For a command that reads one log, so that nobody takes the first worker's for the whole service's. */
export function mentionOtherLogs(dataDir: string): void {
  const others = laterWorkerFolders(dataDir);
  if (others.length > 0)
    console.error(`This is the first worker's log. The others are in ${printable(others.join(', '))}`);
}
