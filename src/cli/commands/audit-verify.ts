import { verifyLog } from '../../audit/verify-log.js';

export async function auditVerify(directory: string): Promise<void> {
  const result = await verifyLog(directory);
  if (!result.ok) throw new Error(`${result.file}:${result.line}: ${result.problem}`);
  console.log(`The chain of ${result.events} events is whole.`);
}
