import type { Service } from '../call.js';
import { attributeServices } from './attributes.js';
import { consoleServices } from './console.js';
import { controlServices } from './control.js';
import { copyServices } from './copy.js';
import { descriptorServices } from './descriptors.js';
import { memoryServices } from './memory.js';
import { pathServices } from './paths.js';
import { pollServices } from './poll.js';
import { processServices } from './process.js';
import { signalServices } from './signals.js';
import { timeServices } from './time.js';

/** Every service, by the name that descriptions use. */
export const SERVICES: Readonly<Record<string, Service>> = {
  ...attributeServices,
  ...consoleServices,
  ...controlServices,
  ...copyServices,
  ...descriptorServices,
  ...memoryServices,
  ...pathServices,
  ...pollServices,
  ...processServices,
  ...signalServices,
  ...timeServices,
};
