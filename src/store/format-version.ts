/** The layout of stored data. Raise it with any change that an older Toolgate would misread. */
export const FORMAT_VERSION = 1;

/** The store is reachable but unusable by this Toolgate, which no retry will change. */
export class IncompatibleStoreError extends Error {
  override readonly name = 'IncompatibleStoreError';
}

export function checkFormatVersion(found: string, place: string): void {
  if (found === String(FORMAT_VERSION)) return;
  throw new IncompatibleStoreError(
    `${place} holds data of format version ${found}, and this Toolgate reads version ${FORMAT_VERSION}. ` +
      'Run the newer Toolgate that wrote it.',
  );
}
