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
import { stackRanOut } from './messages';
import { RegistrationError } from './registration-error';
import { blamesOtherInput } from './separate-build';
import { messageOf, printable } from './text';

/** Creates an issue with an empty path. The context that reports the issue prepends its own path. */
export function issue(code: BuildErrorCode, message: string, details?: { cause: unknown }): Issue {
  return { code, path: [], message, ...details };
}

/** Creates the issue for tokens that build each other without end. Its cause marks it as the program's fault. */
export function loopIssue(message: string): Issue {
  return issue('TOO_DEEP', message, { cause: new RegistrationError('INVALID_FACTORY', message) });
}

/**
 * Converts a value that user code threw, other than an `InputError`, to issues. `label` names that code in the message,
 * and `input` is the input that the code received.
 *
 * If the code threw the `BuildError` of a nested build, that error's issues are returned unchanged. The exception is a
 * nested build that rejected data from outside `input`, such as a configuration file. The sender of `input` is not at
 * fault then, so the error becomes a `FACTORY_FAILED` issue.
 */
export function issuesOf(thrown: unknown, label: string, input?: unknown): readonly Issue[] {
  if (thrown instanceof BuildError && !blamesOtherInput(thrown, input)) return thrown.issues;
  if (isStackOverflow(thrown)) return [issue('TOO_DEEP', stackRanOut(label), { cause: thrown })];
  return [issue('FACTORY_FAILED', `${label} failed: ${messageOf(thrown)}`, { cause: thrown })];
}

/**
 * Returns the `InputError`s in a thrown value: either the value itself, or the members of an `AggregateError` that
 * contains only `InputError`s. Returns `undefined` for any other value.
 */
export function inputErrorsIn(thrown: unknown): InputError[] | undefined {
  if (thrown instanceof InputError) return [thrown];
  const found = new Set([thrown]);
  // A Set's iterator also visits values added during the loop, so nested `AggregateError`s are expanded too.
  for (const each of found) {
    if (each instanceof InputError) continue;
    // An `AggregateError` from another realm fails `instanceof`, so the name is checked too.
    const aggregates = each instanceof AggregateError || propertyOf(each, 'name') === 'AggregateError';
    const errors = aggregates && propertyOf(each, 'errors');
    if (!Array.isArray(errors)) return undefined;
    for (const error of errors) found.add(error);
  }
  const refusals = [...found].filter((each) => each instanceof InputError);
  return refusals.length ? refusals.slice(0, MAX_ISSUES) : undefined;
}

/**
 * Converts an input issue to `FACTORY_FAILED`. Used when the invalid value came from the program, such as a service, so
 * that the sender of the input is not blamed. Two kinds of issue are returned unchanged: one from an `InputError`, with
 * which user code explicitly blamed the input, and `TOO_DEEP`, which must keep its code to stop the build.
 */
export function blameProgram(found: Issue): Issue {
  if (!isInputIssue(found) || found.code === 'TOO_DEEP' || found.cause instanceof InputError) return found;
  const message = `a value that did not come from the input is not valid: ${found.message}`;
  return { ...found, code: 'FACTORY_FAILED', message };
}

export function buildError(token: unknown, issues: Issues): BuildError {
  // After a stack overflow, the stack may still be almost full. Formatting the message uses regular expressions, and V8
  // aborts the whole process if it runs out of stack while compiling one. So check for free stack first. If there is
  // too little, the check throws an ordinary stack overflow, and a caller higher up creates the error instead.
  if (issues[0].code === 'TOO_DEEP' && isStackOverflow(issues[0].cause)) assertStackSpace(1_000);
  return new BuildError(`Cannot build ${printable(nameOf(token))}`, issues);
}

/**
 * Returns whether a thrown value is a stack overflow. There is no standard error class for it, so this checks the
 * message: "too much recursion" in Firefox, and "Maximum call stack" in V8 and Safari.
 */
export function isStackOverflow(thrown: unknown): boolean {
  const message = propertyOf(thrown, 'message');
  return (
    message === 'too much recursion' ||
    (typeof message === 'string' && message.startsWith('Maximum call stack'))
  );
}

/** Throws a stack overflow unless the stack has room for this many more frames. */
export function assertStackSpace(frames: number): number {
  return frames && assertStackSpace(frames - 1) + 1;
}

/** Calls `make` with stack traces turned off, if the JavaScript engine has a writable `Error.stackTraceLimit`. */
export function withoutStack<E extends Error>(make: () => E): E {
  const limit: unknown = Error.stackTraceLimit;
  if (typeof limit !== 'number' || !Reflect.set(Error, 'stackTraceLimit', 0)) return make();
  try {
    return make();
  } finally {
    Error.stackTraceLimit = limit;
  }
}
