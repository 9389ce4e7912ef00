// The errors that Fastify's error handler gets from the plugin.
import type { FastifySchemaValidationError, RouteOptions } from 'fastify';
import { Aborted, type Failure } from '../engine/outcome';
import { isInputIssue, type Issue } from '../errors/build-error';
import { shortPath } from '../errors/text';
import { escapeStep } from '../json/schema/pointer';
import type { PartName } from './route-schema';

/**
 * Converts a failed build to an error for Fastify: a validation error (status 400) if the input caused every issue, and
 * otherwise an internal error (status 500). An aborted build gives its abort reason.
 */
export function errorFor(
  failure: Failure,
  token: unknown,
  input: unknown,
  part: PartName,
  route: RouteOptions | undefined,
): Error {
  if (failure instanceof Aborted) return failure.toError() as Error;
  const cause = failure.toResultError(token, input);
  if (!failure.issues.every(isInputIssue)) return internalError(cause);

  const validation = failure.issues.map(validationItem);
  try {
    const error: Error & { statusCode?: number; code?: string } =
      route?.schemaErrorFormatter?.(validation, part) ?? new Error(messageFor(validation, part), { cause });
    error.statusCode ??= 400;
    error.code ??= 'FST_ERR_VALIDATION';
    return Object.assign(error, { validation, validationContext: part });
  } catch (thrown) {
    return internalError(thrown);
  }
}

/**
 * Wraps `cause` in an error of status 500. The message is generic, because Fastify's default error handler sends the
 * message to the client, and the cause may reveal internal details.
 */
export function internalError(cause: unknown): Error {
  return Object.assign(new Error('Internal Server Error', { cause }), { statusCode: 500 });
}

/**
 * Returns the error with which builds are aborted when the client disconnects. Its status is 400, which Fastify also
 * uses for an aborted upload, so that the disconnect is not logged as a server error.
 */
export function clientGoneError(): Error {
  return Object.assign(new Error('The client has closed the connection'), { statusCode: 400 });
}

function validationItem({ code, path, message }: Issue): FastifySchemaValidationError {
  const steps = shortPath(path);
  const pointer = steps.map((step) => `/${escapeStep(step)}`);
  return { instancePath: pointer.join(''), message, keyword: code, schemaPath: '', params: { path: steps } };
}

/** Formats the issues as Fastify's default `schemaErrorFormatter` does. */
function messageFor(validation: readonly FastifySchemaValidationError[], part: PartName): string {
  return validation.map(({ instancePath, message = '' }) => `${part}${instancePath} ${message}`).join(', ');
}
