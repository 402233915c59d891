import { afterAll } from 'vitest';
import { cleanups } from './cleanups.js';

afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});
