import type { Path, Token } from '../core/types';
import { Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { startAsync, startSync } from '../engine/start';
import { isInputIssue } from '../errors/build-error';
import { shortPath } from '../errors/text';

/** What `schemaFor` returns: a Standard Schema, version 1, that builds a `T` from an `I`. */
export interface StandardSchema<T, I = unknown, Sync extends boolean = false> {
  /** What a framework reads. */
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Sync extends true ? Validation<T> : Promise<Validation<T>>;
    /** Carries the two types for the compiler. It is absent at run time. */
    readonly types?: { readonly input: I; readonly output: T } | undefined;
  };
}

type Validation<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly path: Path; readonly message: string }[] };

export function standardSchema(
  scope: () => BuildScope,
  token: Token,
  sync: boolean,
): StandardSchema<unknown, unknown, boolean> {
  const validationOf = (outcome: unknown, input: unknown): Validation<unknown> => {
    if (!(outcome instanceof Failure)) return { value: outcome };
    if (!outcome.issues.every(isInputIssue)) throw outcome.toError(token, input);
    // A host sends the issues to its client, so they leave their causes behind.
    return { issues: outcome.issues.map(({ path, message }) => ({ path: shortPath(path), message })) };
  };
  const validate = (input: unknown): Validation<unknown> | Promise<Validation<unknown>> =>
    sync
      ? validationOf(startSync(scope(), token, input), input)
      : new Promise<[unknown]>((resolve) => {
          startAsync(scope(), token, input, {}, (outcome) => {
            resolve([outcome]);
          });
        }).then(([outcome]) => validationOf(outcome, input));
  return { '~standard': { version: 1, vendor: 'factory-registry', validate } };
}
