import { nameOf } from '../core/inspect';
import { propertyOf } from '../core/values';
import {
  BuildError,
  isInputIssue,
  MAX_ISSUES,
  type BuildErrorCode,
  type Issue,
  type Issues,
} from './build-error';
import { InputError } from './input-error';
import { blamesOtherInput } from './separate-build';
import { messageOf, printable } from './text';
import { stackRanOut } from './wording';

/** An issue at the input itself. The context that reports it puts its own path in front. */
export function issue(code: BuildErrorCode, message: string, details?: { cause: unknown }): Issue {
  return { code, path: [], message, ...details };
}

/** The issues for what user code threw, given `input`, if that is no refusal. Those of a failed part pass unblamed. */
export function issuesOf(thrown: unknown, label: string, input?: unknown): readonly Issue[] {
  if (thrown instanceof BuildError && !blamesOtherInput(thrown, input)) return thrown.issues;
  if (isStackOverflow(thrown)) return [issue('TOO_DEEP', stackRanOut(label), { cause: thrown })];
  return [issue('FACTORY_FAILED', `${label} failed: ${messageOf(thrown)}`, { cause: thrown })];
}

/** An `InputError`, or those of an `AggregateError` that holds nothing else. */
export function refusalsIn(thrown: unknown): InputError[] | undefined {
  if (thrown instanceof InputError) return [thrown];
  const found = new Set([thrown]);
  // A Set's iterator also visits what is added on the way.
  for (const each of found) {
    if (each instanceof InputError) continue;
    // One from another realm is no instance of this realm's class.
    const aggregates = each instanceof AggregateError || propertyOf(each, 'name') === 'AggregateError';
    const errors = aggregates && propertyOf(each, 'errors');
    if (!Array.isArray(errors)) return undefined;
    for (const error of errors) found.add(error);
  }
  const refusals = [...found].filter((each) => each instanceof InputError);
  return refusals.length ? refusals.slice(0, MAX_ISSUES) : undefined;
}

/**
 * Turns an input issue into a fault of the program, for a value that did not come from the input. An `InputError`
 * is user code's own verdict, and `TOO_DEEP` must still stop the build, so those two stay as they are.
 */
export function blameProgram(found: Issue): Issue {
  if (!isInputIssue(found) || found.code === 'TOO_DEEP' || found.cause instanceof InputError) return found;
  const message = `a value that did not come from the input is not valid: ${found.message}`;
  return { ...found, code: 'FACTORY_FAILED', message };
}

export function buildError(token: unknown, issues: Issues): BuildError {
  // Wording the error takes regular expressions, and V8 aborts the process if it has to compile one at the
  // very end of the stack. To overflow again leaves the error to a level further up.
  if (issues[0].code === 'TOO_DEEP' && isStackOverflow(issues[0].cause)) demandStack(1_000);
  return new BuildError(`Cannot build ${printable(nameOf(token))}`, issues);
}

/** Engines give it no class of its own. The first wording is V8's and Safari's, the second Firefox's. */
export function isStackOverflow(thrown: unknown): boolean {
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
