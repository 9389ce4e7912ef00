import { nameOf } from '../core/inspect';
import { serviceName } from '../injection/injection-error';
import { parametersOf } from '../injection/parameters';
import type { Scope } from './scope';
import { rootsOf, wiringGraphOf } from './wiring-graph';

/** A registry's tokens, factories and services, as plain JSON. */
export interface Description {
  /** The registered tokens, followed by the other tokens that they use. */
  readonly tokens: readonly {
    /** The token's index in `tokens`. Unlike the name, it is unique. */
    readonly id: number;
    readonly name: string;
    /** Whether the token has no factory. */
    readonly missing: boolean;
    /** The name of the factory, key or schema that is registered for the token. */
    readonly factory?: string;
    /** The lifetime of the factory. It is set only for a factory class. */
    readonly lifetime?: 'scoped' | 'singleton' | 'transient';
    readonly tags: readonly string[];
    /** The names of the services that a factory class injects, or of the service that a `service` token resolves. */
    readonly services: readonly string[];
    /** The tokens that this token is built from. `as` is the name of the part, or the tag of the variant, if any. */
    readonly uses: readonly { readonly id: number; readonly as?: string }[];
  }[];
}

export function describe(scope: Scope): Description {
  const nodes = wiringGraphOf(rootsOf(scope.planner), scope.planner, (definition) =>
    definition.kind === 'object'
      ? definition.computed.map(({ name, token }) => ({ token, as: `${name} (computed)` }))
      : [],
  );
  const ids = new Map(nodes.map(({ token }, id) => [token, id]));
  return {
    tokens: nodes.map(({ token, definition, uses }, id) => {
      const registration = scope.table.find(token);
      const type = registration?.form.kind === 'class' ? registration.form.type : undefined;
      const parameters = type ? parametersOf(type, registration?.options.inject) : [];
      return {
        id,
        name: nameOf(token),
        missing: definition.kind === 'missing',
        ...(registration && { factory: registration.label }),
        ...(type && { lifetime: registration?.options.lifetime ?? 'scoped' }),
        tags: scope.table.tagsOf(token).map(String),
        services: (definition.kind === 'service'
          ? [definition.service]
          : parameters.map((each) => each.token)
        ).map(serviceName),
        uses: uses.map(({ token: used, as }) => ({
          id: ids.get(used) ?? id,
          ...(as !== undefined && { as }),
        })),
      };
    }),
  };
}
