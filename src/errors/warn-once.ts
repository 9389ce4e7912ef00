import { cached } from '../core/cached';
import { nameOf } from '../core/inspect';
import { printable } from './text';

const reported = new WeakMap<object, Set<string>>();

/**
 * Prints a warning, at most once for each subject and mistake. `find` returns the message, which follows
 * the subject's name, or `undefined` if the subject does not have the mistake.
 */
export function warnOnce(
  subject: object,
  mistake: string,
  find: () => string | undefined,
  name?: string,
): void {
  const message = reported.get(subject)?.has(mistake) ? undefined : find();
  if (message === undefined) return;
  cached(reported, subject, () => new Set()).add(mistake);
  console.warn(`factory-registry: ${printable(name ?? nameOf(subject))} ${message}`);
}
