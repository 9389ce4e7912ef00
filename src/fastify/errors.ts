// The errors that Fastify's error handler gets from the plugin.
import type { FastifySchemaValidationError, RouteOptions } from 'fastify';
import { Aborted, type Failure } from '../engine/outcome';
import { isInputIssue, type Issue } from '../errors/build-error';
import { shortPath } from '../errors/text';
import type { PartName } from './route-schema';

/** Converts the failure of a build to a validation error if the input is at fault, and else to an internal error. */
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

/** Returns an error whose message is fixed, because Fastify's default handler sends the message to the client. */
export function internalError(cause: unknown): Error {
  return Object.assign(new Error('Internal Server Error', { cause }), { statusCode: 500 });
}

/** Returns the reason of an abort. Fastify gives an aborted upload the same status, so neither is logged as a fault. */
export function clientGoneError(): Error {
  return Object.assign(new Error('The client has closed the connection'), { statusCode: 400 });
}

function validationItem({ code, path, message }: Issue): FastifySchemaValidationError {
  const steps = shortPath(path);
  const pointer = steps.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`);
  return { instancePath: pointer.join(''), message, keyword: code, schemaPath: '', params: { path: steps } };
}

/** Formats the issues as Fastify's default `schemaErrorFormatter` does. */
function messageFor(validation: readonly FastifySchemaValidationError[], part: PartName): string {
  return validation.map(({ instancePath, message = '' }) => `${part}${instancePath} ${message}`).join(', ');
}
