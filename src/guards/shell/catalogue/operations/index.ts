import type { Programs } from '../format.js';
import { CLOUDS } from './clouds.js';
import { CONTAINERS } from './containers.js';
import { DATABASES } from './databases.js';
import { FORGES } from './forges.js';
import { HOSTING } from './hosting.js';
import { INFRASTRUCTURE } from './infrastructure.js';
import { KUBERNETES } from './kubernetes.js';
import { PACKAGES } from './packages.js';
import { SECRET_STORES } from './secret-stores.js';
import { SYSTEM } from './system.js';

export const OPERATIONS: Programs = {
  ...CLOUDS,
  ...CONTAINERS,
  ...DATABASES,
  ...FORGES,
  ...HOSTING,
  ...INFRASTRUCTURE,
  ...KUBERNETES,
  ...PACKAGES,
  ...SECRET_STORES,
  ...SYSTEM,
};
