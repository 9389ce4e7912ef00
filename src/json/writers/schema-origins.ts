// Remembers the token behind each schema that `schemaFor` or `responseSchemaFor` made. Such a schema is written with
// its token, so that only the properties that the token declares are written.
import type { Schema, Token } from '../../core/types';
import type { BuildScope } from '../../engine/plan';

export interface SchemaOrigin {
  readonly token: Token;
  /** Returns the scope whose registrations the schema follows. */
  readonly scope: () => BuildScope & { readonly root: object };
  /** Whether `responseSchemaFor` made the schema. */
  readonly isResponse: boolean;
}

/** The key is a schema's `~standard`, which a shallow copy of the schema also has. */
const origins = new WeakMap<object, SchemaOrigin>();

/** Records the origin of a schema, and returns the schema. */
export function withOrigin<S extends { readonly '~standard': object }>(origin: SchemaOrigin, schema: S): S {
  origins.set(schema['~standard'], origin);
  return schema;
}

export function originOf(schema: Schema): SchemaOrigin | undefined {
  return origins.get(schema['~standard']);
}
