import { brandError, hasBrand } from '../core/copies';
import type { Class, Path } from '../core/types';
import { propertyOf } from '../core/values';
import { pathText, printable } from './text';

/** Why a build failed. */
export type BuildErrorCode =
  | 'MISSING_FACTORY'
  | 'INVALID_TOKEN'
  | 'INVALID_INPUT'
  | 'MISSING_TAG'
  | 'UNKNOWN_TAG'
  | 'DUPLICATE_TAG'
  | 'FACTORY_FAILED'
  | 'INJECTION_FAILED'
  | 'ASYNC_FACTORY'
  | 'TOO_DEEP'
  | 'TOO_LARGE'
  | 'DISPOSED';

/** One thing that went wrong in a build, as plain data. */
export interface Issue {
  /** Identifies what kind of issue this is. */
  readonly code: BuildErrorCode;
  /** Where the issue is in the input, as a list of field names, part names and indexes. */
  readonly path: Path;
  /** Describes what is wrong. The message does not include the path. */
  readonly message: string;
  /** The original value that a factory or a service threw. */
  readonly cause?: unknown;
}

const INPUT_CODES: readonly BuildErrorCode[] = [
  'INVALID_INPUT',
  'MISSING_TAG',
  'UNKNOWN_TAG',
  'TOO_DEEP',
  'TOO_LARGE',
];

/** Returns whether the issue was caused by invalid input rather than by the program. */
export function isInputIssue({ code, cause }: Issue): boolean {
  // `TOO_DEEP` usually means that the input is cyclic or too deep. But tokens that build each other in an endless loop
  // cause it too, which is the program's fault. In that case the issue's cause is a `RegistrationError`.
  return code === 'TOO_DEEP' ? !hasBrand(cause, 'RegistrationError') : INPUT_CODES.includes(code);
}

/**
 * Returns whether an issue is specific to one input, so that the other items of a list or stream may still succeed.
 * That covers invalid input and a factory that failed. Any other issue, such as `MISSING_FACTORY`, is a setup error.
 */
export function isItemIssue(issue: Issue): boolean {
  return issue.code === 'FACTORY_FAILED' || isInputIssue(issue);
}

/** A build, or `validate`, stops once it has this many issues. */
export const MAX_ISSUES = 100;

export type Issues = readonly [Issue, ...Issue[]];

/**
 * The key of the `BuildError` getter that returns the failed build's input. `Symbol.for` is used so that the getter can
 * also be read on errors from another installed copy of the package.
 */
export const BUILD_INPUT = Symbol.for('factory-registry.buildInput');

/**
 * The error that a failed build throws. `issues` lists everything that went wrong, and `code`, `path` and `cause` are
 * copied from the first issue.
 *
 * - `TOO_DEEP` and `DISPOSED` end the build at once.
 * - A cycle of tokens, or a factory that builds its own token from the same input, is `TOO_DEEP` but not an input
 *   error. To add a step around a factory, use `registry.wrap`. A cycle through `registry.build` is not recognized.
 * - `FACTORY_FAILED` also covers `null` or `undefined` as the product of a class, and a `check` that returns `false` or
 *   an `Error` that is no `InputError`. Other results of `check` are ignored.
 * - A token that refuses a service's value, as in `pipe(service('port'), Number)`, is `FACTORY_FAILED` and quotes
 *   nothing.
 * - A tag of a type that is not allowed is `UNKNOWN_TAG`. A build gives `DUPLICATE_TAG` only if registration could not
 *   tell.
 * - An input error that `tryBuild` or `attempt` returns has no stack frames, to save time. A thrown error has them.
 */
export class BuildError extends Error {
  static {
    brandError(this, 'BuildError');
  }

  /** The code of the first issue. */
  declare readonly code: BuildErrorCode;
  /** The path of the first issue. */
  declare readonly path: Path;
  /** All the issues, in input order. A build stops after 100 issues. */
  declare readonly issues: readonly Issue[];

  #input: unknown;

  /** Creates the error. `summary` is the start of the message, such as "Cannot build Order". */
  constructor(summary: string, issues: Issues) {
    const [first] = issues;
    super(`${summary}: ${formatIssues(issues)}`, 'cause' in first ? { cause: first.cause } : undefined);
    this.code = first.code;
    this.path = first.path;
    this.issues = issues;
  }

  /** @internal Returns the input of the failed build. The input is stored in a private field to keep it out of logs. */
  get [BUILD_INPUT](): unknown {
    return #input in this ? this.#input : undefined;
  }

  /** @internal */
  static noteInput(error: BuildError, input: unknown): BuildError {
    error.#input = input;
    return error;
  }

  /** Whether every issue was caused by invalid input. If so, the issues' messages can be returned to the client. */
  get isInputError(): boolean {
    return this.issues.every(isInputIssue);
  }

  /** Returns every instance of `type` found in the issues' `cause` chains, without duplicates. */
  causes<T>(type: Class<T>): T[] {
    const seen = new Set<unknown>();
    const visit = (error: unknown): void => {
      if (typeof error !== 'object' || error === null || seen.has(error)) return;
      seen.add(error);
      causesOf(error).forEach(visit);
    };
    causesOf(this).forEach(visit);
    return [...seen].filter((error): error is T => error instanceof type);
  }
}

function formatIssues(issues: Issues): string {
  let text = `${issues.length} problem${issues.length > 1 ? 's' : ''}`;
  if (issues.length === MAX_ISSUES) text += ` (it stopped at ${MAX_ISSUES}, so there may be more)`;
  for (const { path, message, cause } of issues) {
    // Escape control characters, so that the text is safe to log. Only a message that was copied verbatim from its
    // cause, as for an `InputError`, needs this. All other messages were escaped when their issues were created.
    const line =
      cause !== undefined && propertyOf(cause, 'message') === message ? printable(message) : message;
    text += `\n  ${path.length ? `at ${pathText(path)}: ` : ''}${line}`;
  }
  return text;
}

function causesOf(error: object): unknown[] {
  if (error instanceof BuildError) return error.issues.map(({ cause }) => cause);
  const aggregated = propertyOf(error, 'errors');
  return [propertyOf(error, 'cause')].concat(Array.isArray(aggregated) ? aggregated : []);
}
