import type { Command } from 'commander';
import { verifyLog } from '../../audit/verify-log.js';

export async function auditVerify(directory: string): Promise<void> {
  const result = await verifyLog(directory);
  if (!result.ok) throw new Error(`${result.file}:${result.line}: ${result.problem}`);
  console.log(`The chain of ${result.events} events is whole.`);
}

export function addAuditVerifyCommands(audit: Command): void {
  audit.command('verify').argument('<folder>').action(auditVerify);
}
