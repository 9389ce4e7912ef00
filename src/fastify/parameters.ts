// OpenAPI describes the path params, the query and the headers as a flat list of parameters. A token's JSON Schema may
// have unions and references, so this file flattens it to one object schema with a property for each parameter.
import { isDeepStrictEqual } from 'node:util';
import { propertyOf } from '../core/values';
import type { Components, JsonSchema } from './components';

/** The schema of each parameter, and whether the parameter is required. */
type Parameters = Map<string, { readonly schema: unknown; readonly required: boolean }>;

/**
 * Returns an object schema with a property for each parameter that `schema` or any of its variants declares. OpenAPI
 * requires every path parameter to be described. So a parameter of `url`, such as `id` in `/users/:id`, is added as a
 * string if the schema does not declare it.
 */
export function asParameters(schema: JsonSchema, components: Components, url: string): JsonSchema {
  const parameters = parametersOf(schema, components, []);
  for (const [, name = ''] of url.matchAll(/(?<![:?]):(\w+)/g)) {
    if (!parameters.has(name)) parameters.set(name, { schema: { type: 'string' }, required: true });
  }
  return {
    type: 'object',
    properties: Object.fromEntries(Array.from(parameters, ([name, { schema }]) => [name, schema])),
    required: [...parameters].filter(([, { required }]) => required).map(([name]) => name),
  };
}

/**
 * Returns the parameters whose values may be objects, each as its name and its schema's `required` list. `parameters`
 * is a result of `asParameters`.
 */
export function objectsAmong(parameters: unknown, components: Components): [string, unknown][] {
  return Object.entries((propertyOf(parameters, 'properties') ?? {}) as Record<string, JsonSchema>)
    .filter(([, schema]) => allowsObject(schema, components))
    .map(([name, { required }]) => [name, required]);
}

function allowsObject(schema: JsonSchema, components: Components): boolean {
  const schemas = new Set([schema]);
  // A Set's iterator also visits the items that the loop adds.
  for (const { type, $ref, anyOf = [], oneOf = [], allOf = [] } of schemas) {
    if ([type].flat().includes('object')) return true;
    if (typeof $ref === 'string') schemas.add(components.resolve($ref));
    for (const member of [anyOf, oneOf, allOf].flat()) schemas.add(member as JsonSchema);
  }
  return false;
}

/** @param followed The `$ref`s that were followed to reach `schema`. They stop the recursion for a cyclic schema. */
function parametersOf(schema: JsonSchema, components: Components, followed: readonly string[]): Parameters {
  const { $ref, properties = {}, required = [] } = schema;
  if (typeof $ref === 'string') {
    if (followed.includes($ref)) return new Map();
    return parametersOf(components.resolve($ref), components, [...followed, $ref]);
  }
  const membersOf = (keyword: string): Parameters[] =>
    ((schema[keyword] ?? []) as JsonSchema[]).map((member) => parametersOf(member, components, followed));
  const own: Parameters = new Map(
    Object.entries<unknown>(properties as JsonSchema).map(([name, property]) => [
      name,
      { schema: property, required: (required as string[]).includes(name) },
    ]),
  );
  const unions = ['anyOf', 'oneOf'].map((keyword) => merged(membersOf(keyword), 'anyOf'));
  return merged([own, ...membersOf('allOf'), ...unions], 'allOf');
}

/**
 * Combines the parameters of the members of an `anyOf` or an `allOf`. A parameter is required if every member of an
 * `anyOf` requires it, or if any member of an `allOf` does.
 */
function merged(members: readonly Parameters[], keyword: 'anyOf' | 'allOf'): Parameters {
  const result: Parameters = new Map();
  for (const name of new Set(members.flatMap((member) => [...member.keys()]))) {
    const found = members.map((member) => member.get(name));
    const schemas: unknown[] = [];
    for (const each of found) {
      if (each && !schemas.some((schema) => isDeepStrictEqual(schema, each.schema)))
        schemas.push(each.schema);
    }
    result.set(name, {
      schema: schemas.length > 1 ? { [keyword]: schemas } : schemas[0],
      required: found[keyword === 'anyOf' ? 'every' : 'some']((each) => each?.required),
    });
  }
  return result;
}
