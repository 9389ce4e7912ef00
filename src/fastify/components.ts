// Moves the definitions of each route's JSON Schemas to `components.schemas`, since @fastify/swagger drops them.
import { isDeepStrictEqual } from 'node:util';
import { isObject, propertyOf } from '../core/values';
import { mapSubschemas } from '../readers/json-schema/fragment';

export type JsonSchema = Record<string, unknown>;

/** The form of reference that @fastify/swagger takes in a route, and turns into one to a component. */
const IN_ROUTE = '#/definitions/';
const IN_DOCUMENT = '#/components/schemas/';

/** The named schemas of one OpenAPI document. */
export class Components {
  readonly target: 'openapi-3.0' | 'draft-2020-12';
  readonly #document: JsonSchema;
  /** The schemas that the document has from elsewhere, such as `addSchema`. */
  readonly #existing: JsonSchema;
  readonly #adopted = new Map<string, JsonSchema>();

  constructor(document: JsonSchema) {
    this.#document = document;
    this.#existing = (propertyOf(document.components, 'schemas') ?? {}) as JsonSchema;
    this.target = String(document.openapi).startsWith('3.0') ? 'openapi-3.0' : 'draft-2020-12';
  }

  /** Takes over the definitions of a schema, and returns the rest of the schema for use in a route. */
  adopt(schema: JsonSchema): JsonSchema {
    const { definitions, $defs, ...root } = schema;
    delete root.$schema;
    const own = new Map(Object.entries((definitions ?? $defs ?? {}) as Record<string, JsonSchema>));
    const names = this.#chooseNames(own);
    for (const [name, definition] of own)
      this.#adopted.set(names.get(name) ?? name, renamed(definition, names, IN_DOCUMENT));
    return renamed(root, names, IN_ROUTE);
  }

  /** Returns the schema that a reference leads to. */
  resolve(reference: string): JsonSchema {
    return this.#adopted.get(nameIn(reference)) ?? {};
  }

  /** Returns the document with the definitions that it refers to. Those of hidden routes stay out. */
  completeDocument(): JsonSchema {
    const used = new Map<string, JsonSchema>();
    const visit = (value: unknown): void => {
      if (!isObject(value)) return;
      const reference = propertyOf(value, '$ref');
      const name = typeof reference === 'string' && reference.startsWith(IN_DOCUMENT) && nameIn(reference);
      const definition = name && this.#adopted.get(name);
      if (definition) used.set(name, definition);
      Object.values(value).forEach(visit);
    };
    visit(this.#document);
    // A Map's iterator also visits what is added on the way.
    for (const definition of used.values()) visit(definition);
    const schemas = { ...this.#existing, ...Object.fromEntries(used) };
    return { ...this.#document, components: { ...(this.#document.components as object), schemas } };
  }

  /** Returns a component's name for each definition. A name that stands for a different schema gets a number. */
  #chooseNames(definitions: ReadonlyMap<string, JsonSchema>): Map<string, string> {
    const names = new Map<string, string>();
    const taken = new Set<string>();
    const nextName = (wanted: string): void => {
      const stem = wanted.replace(/[^\w.-]/g, '_');
      let name = stem;
      for (let count = 2; taken.has(name) || Object.hasOwn(this.#existing, name); count++)
        name = `${stem}_${count}`;
      taken.add(name);
      names.set(wanted, name);
    };
    for (const wanted of definitions.keys()) nextName(wanted);
    // A new name changes the definitions that refer to it, so they are compared again.
    for (let changed = true; changed;) {
      changed = false;
      for (const [wanted, definition] of definitions) {
        const earlier = this.#adopted.get(names.get(wanted) ?? wanted);
        if (!earlier || isDeepStrictEqual(earlier, renamed(definition, names, IN_DOCUMENT))) continue;
        nextName(wanted);
        changed = true;
      }
    }
    return names;
  }
}

function nameIn(reference: string): string {
  const step = reference.slice(reference.lastIndexOf('/') + 1);
  return decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~');
}

/** Returns a copy of a schema whose references to its own definitions have the new names and prefix. */
function renamed(schema: JsonSchema, names: ReadonlyMap<string, string>, prefix: string): JsonSchema {
  const { $ref, ...copy } = mapSubschemas(schema, (inner) => renamed(inner as JsonSchema, names, prefix));
  if (typeof $ref !== 'string') return copy;
  const name = $ref.startsWith('#/') ? names.get(nameIn($ref)) : undefined;
  const reference = { $ref: name ? prefix + name : $ref };
  // OpenAPI 3.0 ignores the keywords beside a reference, and @fastify/swagger deletes them.
  if (!Object.keys(copy).length) return reference;
  return { ...copy, allOf: [reference, ...((copy.allOf ?? []) as unknown[])] };
}
