// @fastify/swagger drops the `definitions` and `$defs` of a route's JSON Schema, which would break each `$ref` to them.
// So this file moves those definitions to `components.schemas` in the OpenAPI document.
import { isDeepStrictEqual } from 'node:util';
import { isObject, propertyOf } from '../core/values';
import { mapSubschemas } from '../json/schema/fragment';
import { unescapeStep } from '../json/schema/pointer';

export type JsonSchema = Record<string, unknown>;

/** The prefix of a `$ref` in a route's schema. @fastify/swagger rewrites this prefix to `IN_DOCUMENT`. */
const IN_ROUTE = '#/definitions/';
const IN_DOCUMENT = '#/components/schemas/';

/** The named schemas of one OpenAPI document. */
export class Components {
  readonly target: 'openapi-3.0' | 'draft-2020-12';
  readonly #document: JsonSchema;
  /** The schemas that were already in the document, such as those from Fastify's `addSchema`. */
  readonly #existing: JsonSchema;
  /** The definitions that `adopt` has taken from the routes' schemas, by component name. */
  readonly #adopted = new Map<string, JsonSchema>();

  constructor(document: JsonSchema) {
    this.#document = document;
    this.#existing = (propertyOf(document.components, 'schemas') ?? {}) as JsonSchema;
    this.target = String(document.openapi).startsWith('3.0') ? 'openapi-3.0' : 'draft-2020-12';
  }

  /** Stores a schema's definitions as components. Returns the schema without its definitions, for use in a route. */
  adopt(schema: JsonSchema): JsonSchema {
    const { definitions, $defs, ...root } = schema;
    delete root.$schema;
    const own = new Map(Object.entries((definitions ?? $defs ?? {}) as Record<string, JsonSchema>));
    const names = this.#chooseNames(own);
    for (const [name, definition] of own)
      this.#adopted.set(names.get(name) ?? name, renamed(definition, names, IN_DOCUMENT));
    return renamed(root, names, IN_ROUTE);
  }

  /** Returns the stored definition that a `$ref` points to, or `{}` if there is none. */
  resolve(reference: string): JsonSchema {
    return this.#adopted.get(nameIn(reference)) ?? {};
  }

  /**
   * Returns a copy of the document, with the stored definitions added to `components.schemas`. Only definitions that
   * the document refers to are added, so a definition that only a hidden route uses is not published.
   */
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
    // Definitions may refer to other definitions. A Map's iterator also visits the entries that `visit` adds.
    for (const definition of used.values()) visit(definition);
    const schemas = { ...this.#existing, ...Object.fromEntries(used) };
    return { ...this.#document, components: { ...(this.#document.components as object), schemas } };
  }

  /**
   * Maps the name of each definition to its component name. If a different schema already has that name, a number is
   * appended: `User` becomes `User_2`. Equal schemas from different routes share one component.
   */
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
    // Renaming a definition changes the `$ref`s to it. A definition that contains such a `$ref` may then differ from
    // the stored component of its name, and need a new name too. So repeat until no name changes.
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

/** Returns the unescaped last segment of a `$ref`, such as `User` for `#/$defs/User`. */
function nameIn(reference: string): string {
  return unescapeStep(reference.slice(reference.lastIndexOf('/') + 1));
}

/** Returns a copy of a schema in which each `$ref` to a definition in `names` is `prefix` plus the new name. */
function renamed(schema: JsonSchema, names: ReadonlyMap<string, string>, prefix: string): JsonSchema {
  const { $ref, ...copy } = mapSubschemas(schema, (inner) => renamed(inner as JsonSchema, names, prefix));
  if (typeof $ref !== 'string') return copy;
  const name = $ref.startsWith('#/') ? names.get(nameIn($ref)) : undefined;
  const reference = { $ref: name ? prefix + name : $ref };
  // OpenAPI 3.0 ignores keywords next to a `$ref`, and @fastify/swagger deletes them. To keep such keywords, move the
  // `$ref` into an `allOf`.
  if (!Object.keys(copy).length) return reference;
  return { ...copy, allOf: [reference, ...((copy.allOf ?? []) as unknown[])] };
}
