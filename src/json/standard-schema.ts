import type { Path, Token } from '../core/types';
import { propertyOf } from '../core/values';
import { Aborted, Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { startAsync, startSync } from '../engine/start';
import { isInputIssue, type Issue } from '../errors/build-error';
import { shortPath } from '../errors/text';
import { INPUT } from './schema/input';
import { jsonSchemaOf, type DescribedScope } from './schema/json-schema';
import { OUTPUT } from './schema/output';
import { withOrigin } from './writers/schema-origins';

/**
 * A Standard Schema (version 1) that builds a `T` from an `I`. `More` adds members to `~standard`, such as the
 * `jsonSchema` that `schemaFor` provides.
 */
export interface StandardSchema<T, I = unknown, Sync extends boolean = false, More = unknown> {
  /** The Standard Schema interface, which frameworks call. */
  readonly '~standard': More & {
    readonly version: 1;
    readonly vendor: string;
    /** Builds the value. To abort an async build, pass an `AbortSignal` as `options.libraryOptions.signal`. */
    readonly validate: (
      value: unknown,
      options?: LibraryOptions,
    ) => Sync extends true ? Validation<T> : Promise<Validation<T>>;
    /** Holds the input and output types for the compiler. This property does not exist at run time. */
    readonly types?: { readonly input: I; readonly output: T } | undefined;
  };
}

interface LibraryOptions {
  readonly libraryOptions?: Record<string, unknown> | undefined;
}

type Validation<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly path: Path; readonly message: string }[] };

/**
 * Creates the Standard Schema that `schemaFor` returns.
 *
 * @param described The scope whose registrations determine the JSON Schema.
 * @param getBuildScope Returns the scope to build in.
 */
export function standardSchema(
  token: Token,
  described: DescribedScope,
  getBuildScope: () => BuildScope,
  { sync, hasScope }: { readonly sync: boolean; readonly hasScope: boolean },
): StandardSchema<
  unknown,
  unknown,
  boolean,
  { jsonSchema: Record<'input' | 'output', (options: unknown) => object> }
> {
  const validationOf = (outcome: unknown, input: unknown): Validation<unknown> => {
    if (!(outcome instanceof Failure)) return { value: outcome };
    if (outcome instanceof Aborted) throw outcome.toError();
    if (!outcome.issues.every(isInputIssue))
      throw (hasScope ? outcome : new Failure(outcome.issues.map(withScopeAdvice))).toError(token, input);
    // Return only each issue's path and message. A framework sends the issues to its client, and an issue's `cause`
    // could reveal details of the server.
    return { issues: outcome.issues.map(({ path, message }) => ({ path: shortPath(path), message })) };
  };
  const validateAsync = (input: unknown, options?: LibraryOptions): Promise<Validation<unknown>> =>
    new Promise((resolve, reject) => {
      const signal = propertyOf(propertyOf(options, 'libraryOptions'), 'signal') as AbortSignal | undefined;
      startAsync(getBuildScope(), token, input, { signal }, (outcome) => {
        try {
          resolve(validationOf(outcome, input));
        } catch (thrown) {
          reject(thrown);
        }
      });
    });
  const origin = { token, scope: () => described, isResponse: false };
  return withOrigin(origin, {
    '~standard': {
      version: 1,
      vendor: 'factory-registry',
      validate: sync
        ? (input) => validationOf(startSync(getBuildScope(), token, input), input)
        : validateAsync,
      jsonSchema: {
        input: (options) => jsonSchemaOf(token, INPUT, propertyOf(options, 'target'), described),
        output: (options) => jsonSchemaOf(token, OUTPUT, propertyOf(options, 'target'), described),
      },
    },
  });
}

/**
 * If the issue is about a missing service, appends the advice to use the `scope` option of `schemaFor`. An injection
 * issue with a `cause` gets no advice, because there the service was found, and creating it threw an error.
 */
function withScopeAdvice(issue: Issue): Issue {
  if (issue.code !== 'INJECTION_FAILED' || 'cause' in issue) return issue;
  const advice =
    "If only a request's scope has the service, build there: schemaFor(token, { scope: () => currentScope })";
  return { ...issue, message: `${issue.message}. ${advice}` };
}
