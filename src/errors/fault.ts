import { propertyOf } from '../tokens/casts';
import { nameOf } from '../tokens/inspect';
import type { At } from '../tokens/types';
import { BuildError, type BuildErrorCode, type Issue, type Issues } from './build-error';
import { messageOf, printable } from './text';

export const MAX_ISSUES = 100;

/**
 * Issues on their way up. Each level that they pass puts its step in front of their paths, so a build that
 * succeeds never tracks a path. It is no `Error`: the stack and the message are paid for once, in
 * `toError`, where user code is about to see it.
 */
export class Fault {
  constructor(readonly issues: Issues) {}

  /** Whether the whole build ends here, with no attempt at the other parts. */
  get fatal(): boolean {
    const [{ code }] = this.issues;
    return code === 'TOO_DEEP' || code === 'DISPOSED';
  }

  under(at: At | undefined): Fault {
    if (at === undefined) return this;
    const steps = typeof at === 'object' ? at : [at];
    return faultOfAll(this.issues.map((issue) => ({ ...issue, path: [...steps, ...issue.path] }))) ?? this;
  }

  toError(token: unknown): BuildError {
    return new BuildError(`Cannot build ${printable(nameOf(token))}`, this.issues);
  }
}

export function fault(code: BuildErrorCode, message: string, details?: { cause: unknown }): Fault {
  return new Fault([{ code, path: [], message, ...details }]);
}

export function faultOfAll([first, ...others]: readonly Issue[]): Fault | undefined {
  return first && new Fault([first, ...others.slice(0, MAX_ISSUES - 1)]);
}

/** Turns whatever was thrown into issues. Those of a failed part pass through its parent unblamed. */
export function faultOf(thrown: unknown, label = 'the build'): Fault {
  if (thrown instanceof Fault) return thrown;
  const passedOn = thrown instanceof BuildError && faultOfAll(thrown.issues);
  if (passedOn) return passedOn;
  if (isStackOverflow(thrown)) {
    demandStack(1_000);
    const message = `the call stack ran out in ${label}. The input is probably cyclic, or a factory calls itself`;
    return fault('TOO_DEEP', message, { cause: thrown });
  }
  return fault('FACTORY_FAILED', `${label} failed: ${messageOf(thrown)}`, { cause: thrown });
}

/** Engines give it no class of its own. The first wording is V8's and Safari's, the second Firefox's. */
function isStackOverflow(thrown: unknown): boolean {
  const message = propertyOf(thrown, 'message');
  return (
    message === 'too much recursion' ||
    (typeof message === 'string' && message.startsWith('Maximum call stack'))
  );
}

/**
 * Overflows again unless the stack has room, which leaves the report to a level further up. To word it takes
 * regular expressions, and V8 aborts the process if it has to compile one at the very end of the stack.
 */
function demandStack(frames: number): number {
  return frames && demandStack(frames - 1) + 1;
}
