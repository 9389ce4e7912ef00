import { family, instancesOf } from 'factory-registry';
import { z } from 'zod';
import { To } from './filter';

/** Where lines come from. A new source holds its port, but reads nothing until the whole configuration has started. */
export interface Source {
  /** Starts to read. Calls `onEnd` if the input comes to its end, which a listener's never does. */
  run(onEnd: () => void): void;
  /** Takes no more connections, and resolves once the open ones have ended. */
  stop?(): Promise<void>;
}

export const Source = family<Source>('Source', { tag: 'ownKey', separator: '/' });
export const Sources = instancesOf('sources', Source);

export const DEFAULT_GRACE_MS = 2000;

/** The settings that every source has. */
export const SOURCE_SETTINGS = {
  to: To,
  /** A longer line is refused. */
  maxLineBytes: z
    .int()
    .min(1)
    .max(2 ** 28)
    .default(2 ** 20),
  /** How long a sender may go on after the router has begun to stop. */
  graceMs: z.int32().positive().default(DEFAULT_GRACE_MS),
};
