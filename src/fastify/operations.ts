// Some facts, such as "the body is optional", cannot be expressed in a route's schema in a way that @fastify/swagger
// keeps. This file writes those facts into the operations of the finished OpenAPI document.
import { isObject, propertyOf } from '../core/values';
import type { JsonSchema } from './components';

/**
 * The key under which a route's schema carries its `Corrections`. @fastify/swagger copies every key that starts with
 * `x-` from the schema to the OpenAPI operation, where `correctOperations` finds it.
 */
export const CORRECTIONS = 'x-factory-registry';

export interface Corrections {
  /**
   * Whether a request may omit the body. This needs a correction, because @fastify/swagger marks every body as
   * required.
   */
  readonly bodyIsOptional: boolean;
  /**
   * The query parameters whose values are objects. Each name comes with the object's list of `required` properties,
   * because @fastify/swagger deletes that list.
   */
  readonly queryObjects: readonly (readonly [name: string, required: unknown])[];
}

/** Applies the `Corrections` of each operation in the document, and deletes the key that carried them. */
export function correctOperations(document: JsonSchema): void {
  const pathItems = Object.values(document.paths ?? {}).filter(isObject);
  for (const operation of pathItems.flatMap((item): unknown[] => Object.values(item))) {
    const corrections = propertyOf(operation, CORRECTIONS) as Corrections | undefined;
    if (corrections) correct(operation as JsonSchema, corrections);
  }
}

function correct(operation: JsonSchema, { bodyIsOptional, queryObjects }: Corrections): void {
  Reflect.deleteProperty(operation, CORRECTIONS);
  if (bodyIsOptional) operation.requestBody = { ...(operation.requestBody as object), required: false };
  const requiredByName = new Map<unknown, unknown>(queryObjects);
  for (const parameter of (operation.parameters ?? []) as JsonSchema[]) {
    if (parameter.in !== 'query' || !requiredByName.has(parameter.name)) continue;
    // For an object parameter `to`, OpenAPI's default style tells a client to send `city=Bonn`. The token reads
    // `to[city]=Bonn`, which is the style `deepObject`.
    Object.assign(parameter, { style: 'deepObject', explode: true });
    const required = requiredByName.get(parameter.name);
    if (required) parameter.schema = { ...(parameter.schema as object), required };
  }
}
