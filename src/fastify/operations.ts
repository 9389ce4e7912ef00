// Corrects the operations of an OpenAPI document, where a route's schema has no way to tell @fastify/swagger a fact.
import { isObject, propertyOf } from '../core/values';
import type { JsonSchema } from './components';

/** The key of a route's `Corrections`. @fastify/swagger copies each `x-` key of a route's schema to its operation. */
export const CORRECTIONS = 'x-factory-registry';

export interface Corrections {
  /** @fastify/swagger marks every body as required. */
  readonly bodyIsOptional: boolean;
  /** The query parameters that are objects, each with its `required`, which @fastify/swagger deletes. */
  readonly queryObjects: readonly (readonly [name: string, required: unknown])[];
}

/** Applies the corrections that the operations of a document carry, and removes them. */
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
    // By default a client would send `city=Bonn`, but the token reads `to[city]=Bonn`.
    Object.assign(parameter, { style: 'deepObject', explode: true });
    const required = requiredByName.get(parameter.name);
    if (required) parameter.schema = { ...(parameter.schema as object), required };
  }
}
