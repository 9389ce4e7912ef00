import { propertyOf, provenByToken } from '../tokens/casts';
import type { Class, Path } from '../tokens/types';
import { pathText } from './text';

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
  /** What is wrong, on one line and without the path. */
  readonly message: string;
  /** The very value that a factory or a service threw. */
  readonly cause?: unknown;
}

/** A build, or `validate`, stops once it has this many issues. */
export const MAX_ISSUES = 100;

export type Issues = readonly [Issue, ...Issue[]];

/** The one error of a failed build. Its `code`, `path` and `cause` are those of its first issue. */
export class BuildError extends Error {
  static {
    // On the prototype, it is in time for the first line of the stack, and survives a minifier.
    this.prototype.name = 'BuildError';
  }

  /** The code of the first issue. */
  readonly code: BuildErrorCode;
  /** The path of the first issue. */
  readonly path: Path;
  /** Everything that went wrong, in the order of the input. A build stops after 100. */
  readonly issues: readonly Issue[];

  /** `summary` opens the message, as in "Cannot build Order". */
  constructor(summary: string, issues: Issues) {
    const [first] = issues;
    const lines = issues.map(
      ({ path, message }) => `\n  ${path.length ? `at ${pathText(path)}: ` : ''}${message}`,
    );
    super(
      `${summary}: ${issues.length} problem${issues.length > 1 ? 's' : ''}${lines.join('')}`,
      'cause' in first ? { cause: first.cause } : undefined,
    );
    this.code = first.code;
    this.path = first.path;
    this.issues = issues;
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
    return provenByToken([...seen].filter((error) => error instanceof type));
  }
}

function causesOf(error: object): unknown[] {
  if (error instanceof BuildError) return error.issues.map(({ cause }) => cause);
  const aggregated = propertyOf(error, 'errors');
  return [propertyOf(error, 'cause')].concat(Array.isArray(aggregated) ? aggregated : []);
}
