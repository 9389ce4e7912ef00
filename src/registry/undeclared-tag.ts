// A variant's schema receives the whole input, which includes the tag. So a schema that refuses unknown keys, and does
// not declare the tag's field, refuses every input. That is the program's fault, and the issue must name the fix.
import { familiesOf, type Resolver } from '../core/definition';
import { isClass, isSchema, nameOf } from '../core/inspect';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import { Failure } from '../engine/outcome';
import type { Issue } from '../errors/build-error';
import { quote } from '../errors/text';
import { keysOfSchema } from '../schemas/contents';

/** Returns the failure of a variant's schema, with any complaint about the tag's field turned into advice. */
export function explainUndeclaredTag(
  token: Token,
  schema: Token,
  failure: Failure,
  context: Context,
): Failure {
  // The option `exact` of any other token knows the tag's field.
  if (!isSchema(schema)) return failure;
  const field = tagFieldOf(token, context.scope.planner);
  if (field === undefined || valueAt(context.input, [field]) === undefined) return failure;
  const declared = keysOfSchema(schema);
  if (!declared.length || declared.includes(field)) return failure;
  const depth = context.path.length;
  // zod names unknown keys in a message at the object. valibot and arktype report each key at its own path.
  const refusesField = ({ path, message }: Issue): boolean =>
    path.length === depth
      ? /^Unrecognized key/.test(message) &&
        [`"${field}"`, `'${field}'`].some((text) => message.includes(text))
      : path.length === depth + 1 && path[depth] === field;
  const advice = `the schema of ${nameOf(token)} refuses the field ${quote(field)}, which holds the tag. Declare that field in the schema`;
  return new Failure(
    failure.issues.map((each) =>
      refusesField(each) ? { ...each, code: 'FACTORY_FAILED', message: `${advice} (${each.message})` } : each,
    ),
  );
}

function tagFieldOf(token: Token, resolver: Resolver): string | undefined {
  const [family] = isClass(token) ? familiesOf(token, resolver) : [];
  const definition = token instanceof NamedKey ? resolver.resolve(token.owner).definition : family;
  const field: unknown = definition?.kind === 'choice' && Array.isArray(definition.by) && definition.by[0];
  return typeof field === 'string' ? field : undefined;
}
