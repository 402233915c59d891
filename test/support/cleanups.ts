/** Run, last first, when the current test file ends. */
export const cleanups: (() => unknown)[] = [];
