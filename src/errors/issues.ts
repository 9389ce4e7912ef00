import { nameOf } from '../core/inspect';
import { propertyOf } from '../core/values';
import { BuildError, type BuildErrorCode, type Issue, type Issues } from './build-error';
import { InputError } from './input-error';
import { blamesOtherInput } from './separate-build';
import { messageOf, printable } from './text';
import { stackRanOut } from './wording';

/** An issue at the input itself. The context that reports it puts its own path in front. */
export function issue(code: BuildErrorCode, message: string, details?: { cause: unknown }): Issue {
  return { code, path: [], message, ...details };
}

/** Turns what user code threw, given `input`, into issues. Those of a failed part pass through its parent unblamed. */
export function issuesOf(thrown: unknown, label: string, input?: unknown): readonly Issue[] {
  if (thrown instanceof BuildError && !blamesOtherInput(thrown, input)) return thrown.issues;
  if (thrown instanceof InputError)
    return [{ code: 'INVALID_INPUT', path: thrown.path, message: thrown.message, cause: thrown }];
  if (isStackOverflow(thrown)) return [issue('TOO_DEEP', stackRanOut(label), { cause: thrown })];
  return [issue('FACTORY_FAILED', `${label} failed: ${messageOf(thrown)}`, { cause: thrown })];
}

export function buildError(token: unknown, issues: Issues): BuildError {
  // Wording the error takes regular expressions, and V8 aborts the process if it has to compile one at the
  // very end of the stack. To overflow again leaves the error to a level further up.
  if (issues[0].code === 'TOO_DEEP' && isStackOverflow(issues[0].cause)) demandStack(1_000);
  return new BuildError(`Cannot build ${printable(nameOf(token))}`, issues);
}

/** Engines give it no class of its own. The first wording is V8's and Safari's, the second Firefox's. */
function isStackOverflow(thrown: unknown): boolean {
  const message = propertyOf(thrown, 'message');
  return (
    message === 'too much recursion' ||
    (typeof message === 'string' && message.startsWith('Maximum call stack'))
  );
}

/** Overflows the stack unless it has room for this many frames. */
export function demandStack(frames: number): number {
  return frames && demandStack(frames - 1) + 1;
}

/** Makes an error with no stack frames, where the engine has a limit for them that can be set. */
export function withoutStack<E extends Error>(make: () => E): E {
  const limit: unknown = Error.stackTraceLimit;
  if (typeof limit !== 'number' || !Reflect.set(Error, 'stackTraceLimit', 0)) return make();
  try {
    return make();
  } finally {
    Error.stackTraceLimit = limit;
  }
}
