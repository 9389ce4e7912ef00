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
  /** The kind of fault. */
  readonly code: BuildErrorCode;
  /** The field names, part names and indexes that lead to it. */
  readonly path: Path;
  /** What is wrong, without the path. */
  readonly message: string;
  /** The very value that a factory or a service threw. */
  readonly cause?: unknown;
}

const INPUT_CODES: readonly BuildErrorCode[] = [
  'INVALID_INPUT',
  'MISSING_TAG',
  'UNKNOWN_TAG',
  'TOO_DEEP',
  'TOO_LARGE',
];

/** Whether the input is at fault, and not the program. */
export function isInputIssue({ code, cause }: Issue): boolean {
  // A loop of tokens is too deep for any input, and has a `RegistrationError` as its cause.
  return code === 'TOO_DEEP' ? !hasBrand(cause, 'RegistrationError') : INPUT_CODES.includes(code);
}

/** Whether an issue is about one input, so that another may do better. Any other is a fault of the wiring. */
export function isItemIssue(issue: Issue): boolean {
  return issue.code === 'FACTORY_FAILED' || isInputIssue(issue);
}

/** A build, or `validate`, stops once it has this many issues. */
export const MAX_ISSUES = 100;

export type Issues = readonly [Issue, ...Issue[]];

/** Another installed copy's errors have a property of this name too. */
export const BUILD_INPUT = Symbol.for('factory-registry.buildInput');

/** The one error of a failed build. Its `code`, `path` and `cause` are those of its first issue. */
export class BuildError extends Error {
  static {
    brandError(this, 'BuildError');
  }

  /** The code of the first issue. */
  declare readonly code: BuildErrorCode;
  /** The path of the first issue. */
  declare readonly path: Path;
  /** Everything that went wrong, in the order of the input. A build stops after 100. */
  declare readonly issues: readonly Issue[];

  #input: unknown;

  /** `summary` opens the message, as in "Cannot build Order". */
  constructor(summary: string, issues: Issues) {
    const [first] = issues;
    super(`${summary}: ${textOf(issues)}`, 'cause' in first ? { cause: first.cause } : undefined);
    this.code = first.code;
    this.path = first.path;
    this.issues = issues;
  }

  /** @internal The input of the build that it ended. It is private, so that no log shows it. */
  get [BUILD_INPUT](): unknown {
    return #input in this ? this.#input : undefined;
  }

  /** @internal */
  static noteInput(error: BuildError, input: unknown): BuildError {
    error.#input = input;
    return error;
  }

  /** Whether every issue is the input's fault. Their messages can then go back to whoever sent it. */
  get isInputError(): boolean {
    return this.issues.every(isInputIssue);
  }

  /** The errors of a class anywhere in the cause chains of the issues, each once. */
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

function textOf(issues: Issues): string {
  let text = `${issues.length} problem${issues.length > 1 ? 's' : ''}`;
  if (issues.length === MAX_ISSUES) text += ` (it stopped at ${MAX_ISSUES}, so there may be more)`;
  for (const { path, message, cause } of issues) {
    // The message of an `InputError` is kept as it was written. All others are printable already.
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
